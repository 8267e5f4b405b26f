#pragma once

#include <memory>
#include <optional>
#include <string>

#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/edge_call.h"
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
  bool knows_ninjas_call() const { return ninja_.has_value(); }
  /// DESTDIR as Ninja was given it, if the translation had none.
  const std::optional<std::string>& destination() const { return destination_; }
  /// Puts that into the environment. The check must not see it, or it would be saved.
  void apply_destination();

  /// Opens the snapshot. Returns why it is of no use, or nothing if `reader` and `info` are ready.
  std::string open();
  const RecordReader& reader() const { return *reader_; }
  const TreeInfo& info() const { return info_; }

  /// Whether the snapshot belongs to the manifest that has called us.
  bool matches_manifest() const { return info_.settings_id == settings_id_; }

  /// None if Ninja's arguments cannot be read.
  Strings goals() const { return ninja_ ? ninja_->call.goals : Strings{}; }
  /// Whether Ninja was given goals, and all of them go to the executor.
  bool hands_over_all_goals() const;
  /// One of Ninja's goals that the manifest leaves out, if there is any.
  Name goal_left_out() const;

  /// Makes a step of what this edge does next, which `words` name. Returns true if a record has
  /// stood for it.
  bool replay_or_begin(std::optional<MakeCall>& call, Strings words);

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

  Program& program_;
  Layout layout_;
  std::string settings_id_;
  Settings settings_;
  bool settings_were_lost_ = false;
  bool has_all_slots_ = false;
  std::optional<NinjaProcess> ninja_ = NinjaProcess::find();
  std::optional<int> jobs_;
  std::optional<std::string> destination_;
  std::shared_ptr<RecordReader> reader_;
  TreeInfo info_;
};

/// The edge that comes first in every build.
ExitCode check_tree(Program& program, TranslatedTree& tree);

}  // namespace mk2ninja
