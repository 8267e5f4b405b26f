// The call that a translated tree remembers, for those who come to it without Ninja.
#pragma once

#include <optional>

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

struct LoadedSettings {
  Settings settings;
  bool were_lost = false;  ///< The file is gone, and the manifest has made up for it.
};

/// The settings as they hold for the tree in the current directory. `arguments` are those that the
/// manifest remembers. Throws if the file cannot be read, or is lost and cannot be made up for.
LoadedSettings load_settings(const Layout& layout, const std::string& id,
                             const std::optional<Strings>& arguments, const Environment& live);

/// The same for the manifest that is there. Nothing if there is none of ours.
std::optional<Settings> find_saved_call(const Layout& layout, const Environment& live);

/// A shell command that would repeat the call.
std::string format_call(const Settings& settings);

/// The options, variables and goals of `before` that `now` lacks. No value from the environment.
Strings dropped_from(const Settings& before, const Settings& now, const Environment& live);

/// The lines of the prologue that lead the recipe runner to the secrets. They must come before any
/// variable is set.
std::string render_way_to_secrets(const Secrets& secrets, const Settings& settings);

/// Follows that way, and puts the secrets back into the variables that the prologue has set.
void reveal_secrets_in(Environment& environment, const Layout& layout);

}  // namespace mk2ninja
