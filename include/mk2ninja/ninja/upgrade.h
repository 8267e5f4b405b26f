// Trees that the first release translated. Their manifests have no verdict: Ninja runs the check
// when the file `checked` is missing or old, and reloads when the check has touched it.
#pragma once

#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

bool has_first_release_manifest(const Layout& layout);
/// For a Ninja that has loaded such a manifest.
void reload_first_release_manifest(const Layout& layout);
/// Also has such a manifest run the check, if it is still in place.
void remove_first_release_files(const Layout& layout);

}  // namespace mk2ninja
