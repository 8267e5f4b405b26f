#pragma once

#include <memory>
#include <optional>
#include <string>

#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/watch.h"

namespace mk2ninja {

/// A translated tree, as one of its edges finds it.
class TranslatedTree {
 public:
  /// Puts the first call's options and environment in force. `arguments` are those that the
  /// manifest itself remembers, for when the settings file is gone.
  TranslatedTree(Program& program, std::string_view manifest, std::string_view settings_id,
                 const std::optional<Strings>& arguments);

  const Layout& layout() const { return layout_; }
  const std::optional<NinjaProcess>& ninja() const { return ninja_; }
  /// DESTDIR as Ninja was given it, if the translation had none.
  const std::optional<std::string>& destination() const { return destination_; }

  /// Opens the snapshot. Returns why it is of no use, or nothing if `reader` and `info` are ready.
  std::string open(bool verifies_all);
  const RecordReader& reader() const { return *reader_; }
  const TreeInfo& info() const { return info_; }

  /// Differs between any two runs of Ninja.
  std::string run_id() const;
  /// Whether Ninja was given goals, and all of them go to the executor.
  bool hands_over_all_goals() const;

  void translate_again(std::string_view reason, Replay replay);
  /// Lets the session's jobs and sub-makes use the slots that Ninja leaves free.
  void share_jobs(MakeOptions& options);
  /// No other edge will run beside this one, so all slots are ours.
  void take_all_slots() { has_all_slots_ = true; }

 private:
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

/// The regeneration edge.
ExitCode check_tree(Program& program, TranslatedTree& tree);
/// The edge that ends a default build, so that the next one need not check what this one wrote.
ExitCode settle_tree(TranslatedTree& tree);

}  // namespace mk2ninja
