// The call that a translated tree remembers, for those who come to it without Ninja.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/settings.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

// The private file that has the secrets of a saved call. docs/formats.md has its format.

/// For the tree in `directory`, under XDG_STATE_HOME. Empty if there is no place outside the tree.
std::string secrets_file_for(const std::string& directory, const Layout& layout,
                             const Environment& environment);

/// There are none if the file cannot be read.
Secrets load_secrets(const std::string& file);

/// Removes the file if there are none. Throws on failure.
void save_secrets(const Secrets& secrets, const std::string& file);

// A saved argument or variable may name the tree by its full path. In a copy of the tree, it would
// have the build write into the original.
//
//     mk2ninja OUT=/old/tree/out; cp -a /old/tree /new/tree      There, OUT is /new/tree/out.

/// The settings for the tree's present `directory`. Throws if a value names a place beside the
/// tree, and it is unclear whether that has moved along.
Settings relocate(Settings settings, const std::string& directory);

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
