// `--track-commands` where no translation has seen the recipes: in sub-makes, and under `--run`.
#pragma once

#include <memory>
#include <unordered_map>

#include "mk2ninja/exec/events.h"

namespace mk2ninja {

class Speculator;

/// Keeps the command with which each target was last made, also without the option, which may be
/// given later. With it, a target whose recipe now comes to another command is out of date.
class MakeCommands final : public BuildListener {
 public:
  /// Whether some make has kept a command in this tree.
  static bool has_any(std::string_view state_folder);

  void session_prepared(Session& session) override;
  void goals_began(std::span<Node* const> goals) override;
  void found_up_to_date(Node& node, RebuildReason& reason) override;
  void job_started(Job& job) override;
  void job_ended(const Job& job) override;
  void build_ended() override { write(); }

 private:
  struct Entry {
    Hash command = 0;  ///< 0 while the recipe runs, and after it has failed.
    /// Only then can it be compared if the recipe has `$?` or an effect.
    bool is_speculated = false;
  };
  struct Foreseen {
    Hash command = 0;
    bool is_certain = false;
  };

  bool is_tracked(const Node& node) const;
  std::optional<Foreseen> speculate(Node& node);
  const std::unordered_map<Hash, Entry>& entries();
  void add(const Node& node, const Entry& entry);
  void write();

  Session* session_ = nullptr;
  std::string path_;  // It is empty while the makefiles are remade.
  std::shared_ptr<Speculator> speculator_;
  std::optional<std::unordered_map<Hash, Entry>> entries_;
  std::unordered_map<const Job*, Entry> running_;
  std::string unwritten_;
};

}  // namespace mk2ninja
