// How the check has Ninja load the manifest and the logs again.
//
// Ninja does that when the manifest's own edge is dirty. If it always were, `ninja -n` would stop
// there. So that edge only waits for the check, and then reads the verdict as its dyndep file,
// which may give it an input that never exists.
#pragma once

#include <string_view>

#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

/// What a Ninja that is running must do about a check or a translation.
enum class Verdict { go_on, reload };

void let_ninja_go_on(const Layout& layout);
void ask_for_reload(const Layout& layout, std::string_view run_id);
/// Whether the verdict on disk says so already. That matters where we cannot write another.
bool lets_ninja_go_on(const Layout& layout);
/// Whether this run of Ninja has been checked already, and is here again after its reload.
bool has_asked_for_reload(const Layout& layout, std::string_view run_id);

}  // namespace mk2ninja
