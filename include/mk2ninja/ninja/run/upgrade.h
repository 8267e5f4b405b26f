// Trees that earlier releases have translated. The manifests of the first have no verdict: Ninja
// runs the check when the file `checked` is missing or old, and reloads when the check touches it.
#pragma once

#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

bool has_first_release_manifest(const Layout& layout);
/// Has a Ninja that has loaded such a manifest load the new one.
void reload_first_release_manifest(const Layout& layout);
/// If such a manifest is still in place, it runs the check next time, since `checked` is gone.
void remove_first_release_files(const Layout& layout);

/// The history's first format is a checksum and then the entries, as they lie in memory. The
/// result is empty for any other bytes.
CommandHistory parse_first_command_history(std::string_view bytes);

}  // namespace mk2ninja
