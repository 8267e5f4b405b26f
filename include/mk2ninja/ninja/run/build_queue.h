// One Ninja at a time builds from a manifest. The stand-in, the reload decision and Ninja's own
// logs serve one run only, and two builds of one tree would write the same files.
//
// No process of ours lasts as long as the build, so the check names its Ninja in a file. A Ninja
// that a recipe starts must not wait for the one above it, and queues in the file of the next
// level.
#pragma once

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/console.h"

namespace mk2ninja {

/// Returns once no other Ninja builds from this manifest, and says so if that takes a wait. The
/// result is true if another has been at work since ours started, so that ours must load all again.
bool wait_for_other_builds(const Layout& layout, Console& console);

}  // namespace mk2ninja
