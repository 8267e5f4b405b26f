// How the check has Ninja load the manifest and the logs again.
//
// Ninja does that when the manifest's own edge is dirty. If it always were, `ninja -n` would stop
// there. So that edge only waits for the check, and then reads the reload decision as its dyndep
// file, which may give it an input that never exists.
#pragma once

#include <string_view>

#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

/// What a Ninja that is running must do about a check or a translation.
enum class ReloadDecision { go_on, reload };

void let_ninja_go_on(const Layout& layout);
void ask_for_reload(const Layout& layout, std::string_view run_id);
/// Whether the reload decision on disk says so already. That matters where we cannot write another.
bool lets_ninja_go_on(const Layout& layout);
/// Whether this run of Ninja has been checked already, and is here again after its reload.
bool has_asked_for_reload(const Layout& layout, std::string_view run_id);

// Trees that earlier releases have translated. The manifests of the first have no reload decision:
// Ninja runs the check when the file `checked` is missing or old, and reloads when the check
// touches it.

bool has_first_release_manifest(const Layout& layout);
/// Has a Ninja that has loaded such a manifest load the new one.
void reload_first_release_manifest(const Layout& layout);
/// If such a manifest is still in place, it runs the check next time, since `checked` is gone.
void remove_first_release_files(const Layout& layout);

}  // namespace mk2ninja
