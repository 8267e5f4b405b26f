// A translated tree, as one of its edges finds it: the saved call, and the snapshot.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/ninja/settings.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {

/// Why a tree is translated again: what follows "regenerating build.ninja: ".
using Staleness = std::string;

/// Says why a state file is of no use. That is `otherwise`, unless we may not read the file.
Staleness staleness_of_file(const std::string& path, std::string_view otherwise);

class TranslatedTree {
 public:
  /// `arguments` are those that the manifest itself remembers, for when the settings file is gone.
  /// `live` is the environment as Ninja has given it.
  TranslatedTree(const EdgeOrigin& origin, const std::optional<Strings>& arguments,
                 Environment live);

  const Layout& layout() const { return layout_; }
  const Settings& settings() const { return saved_.settings; }
  const std::string& settings_id() const { return settings_id_; }
  const Environment& live_environment() const { return live_; }

  /// Opens the snapshot, unless that has been done. Returns why it is of no use.
  std::optional<Staleness> open();
  bool is_open() const { return is_open_; }
  /// Only while it is open.
  const TreeSnapshot& snapshot() const { return *snapshots_.back(); }
  /// As the last snapshot that could be read has it, even a stale one. Empty if there was none.
  std::string default_goal() const;

  /// `assigned` are the `NAME=value` words of the saved call.
  EnvironmentNews environment_news(const Strings& assigned) const;

  /// Call after a new translation. The snapshot is then out of date, and settings that were lost
  /// have been made up for.
  void close();
  /// Takes the settings of that translation for the saved call.
  void adopt(const Settings& settings);
  /// Looks in the settings of a new translation for variables that only this build's environment
  /// has. They are saved as read and unset. Returns whether there were any.
  bool note_new_variables(const Settings& used, const Strings& assigned);

 private:
  Layout layout_;
  std::string settings_id_;
  Environment live_;
  LoadedSettings saved_;
  // A session may still point into an earlier one.
  std::vector<std::unique_ptr<TreeSnapshot>> snapshots_;
  bool is_open_ = false;
};

}  // namespace mk2ninja
