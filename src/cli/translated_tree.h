#pragma once

#include <memory>
#include <optional>
#include <string>

#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/live_environment.h"
#include "mk2ninja/ninja/ninja_process.h"
#include "mk2ninja/ninja/translation.h"
#include "mk2ninja/ninja/tree_info.h"

namespace mk2ninja {

/// A translated tree, as one of its edges finds it.
class TranslatedTree {
 public:
  /// Puts the first call's options and environment in force. `arguments` are those that the
  /// manifest itself remembers, for when the settings file is gone.
  TranslatedTree(Program& program, const EdgeOrigin& origin,
                 const std::optional<Strings>& arguments);

  const Layout& layout() const { return layout_; }
  const Settings& settings() const { return settings_; }
  const std::string& settings_id() const { return settings_id_; }
  /// Null if Ninja's arguments cannot be read.
  const NinjaCall* call() const { return ninja_ ? &ninja_->call : nullptr; }

  EnvironmentNews environment_news() const;
  Strings new_variables() const { return environment_news().added; }
  /// Lets the variables hold that were unset at translation. Returns whether there are any.
  bool apply_new_variables();

  /// Opens the snapshot. Returns why it is of no use, or nothing if `reader` and `info` are ready.
  std::string open();
  bool is_open() const { return reader_ != nullptr; }
  const RecordReader& reader() const { return *reader_; }
  const TreeInfo& info() const { return info_; }

  /// Whether the snapshot belongs to the manifest that has called us.
  bool matches_manifest() const { return info_.settings_id == settings_id_; }

  /// None if Ninja's arguments cannot be read.
  Strings goals() const { return ninja_ ? ninja_->call.goals : Strings{}; }
  /// Whether Ninja was given one goal, and the manifest hands that to the executor.
  bool hands_over_goal() const;
  /// One of Ninja's goals that is no target of the manifest.
  std::optional<std::string> unknown_goal() const;

  /// Unless the user has asked for make's own output, with V=1 or VERBOSE=1.
  void start_display(Display::Place place);

  /// Makes a step of what this edge does next, which `words` name. Returns true if a record has
  /// stood for it.
  bool replay_or_begin(std::optional<MakeCall>& call, Strings words);

  /// Writes no manifest if the makefiles have begun to read a variable that is new in the
  /// environment: it would outlast this build.
  Verdict translate_again(Replay replay,
                          Translation::OldParts old_parts = Translation::OldParts::remove);
  void announce_regeneration(std::string_view reason) const;
  /// Lets the session's jobs and sub-makes use the slots that Ninja leaves free.
  void share_jobs(MakeOptions& options);
  /// No other edge will run beside this one, so all slots are ours.
  void take_all_slots() { has_all_slots_ = true; }

 private:
  void allow_reuse_for(const std::string& default_goal);
  int job_budget() const;
  bool note_new_variables(const Settings& used);

  Program& program_;
  Layout layout_;
  std::string settings_id_;
  Settings settings_;
  bool settings_were_lost_ = false;
  bool has_all_slots_ = false;
  std::optional<NinjaProcess> ninja_ = NinjaProcess::find();
  std::optional<int> jobs_;
  Environment live_;  // As Ninja gave it.
  std::shared_ptr<RecordReader> reader_;
  TreeInfo info_;
};

/// What to say of a state file that is of no use: that we may not read it, or else `otherwise`.
std::string why_unusable(const std::string& path, std::string_view otherwise);

/// The edge that comes first in every build.
ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments);

}  // namespace mk2ninja
