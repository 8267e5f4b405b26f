#pragma once

#include <unordered_map>

#include "mk2ninja/exec/events.h"
#include "mk2ninja/history/edge_rule.h"
#include "mk2ninja/history/history.h"

namespace mk2ninja {

/// Writes the jobs of this process into the history, and gives their times to `--longest-first`.
class JobLogger final : public BuildListener {
 public:
  JobLogger(History& history, Host host) : history_(history), host_(host) {}

  /// We are the command of an edge, and Ninja runs so many jobs. 0 is not known.
  void serve_ninja(int slots) { ninja_slots_ = slots; }
  /// We are a native edge, whose job has no node.
  void serve_native_edge(FindEdgeRule rule_of) { rule_of_ = std::move(rule_of); }

  void session_prepared(Session& session) override;
  void goals_began(std::span<Node* const> goals) override;
  void session_ended(Session& session) override;
  void job_started(Job& job) override;
  void process_started(const Job& job, int pid) override;
  void job_ended(const Job& job) override;
  void build_ended() override;

 private:
  /// A prerequisite that is not order-only, as the job has found it.
  struct Input : EdgeRule::Input {
    Time time = kMissing;
  };

  LoggedJob describe(const Job& job);
  std::vector<Input> inputs_of(const Node& node) const;
  std::vector<Input> inputs_of(const EdgeRule& rule) const;
  std::vector<Name> headers_in(Name depfile) const;
  void find_reason(const std::vector<Input>& inputs, Time target_time, LoggedJob& entry);
  void remember_source(Name path, bool has_recipe, std::optional<Time> time = std::nullopt);
  void remember_headers_in(Name depfile);
  void remember_headers(const Job& job);
  void note_small_compiles(const std::vector<Input>& inputs, Time target_time);
  void remember_cost(LoggedJob& entry);

  std::vector<std::uint32_t> jobs_below(const Node& node);
  std::optional<std::uint32_t> position_of(const Node& node);
  std::uint32_t add(LoggedJob entry);

  History& history_;
  Host host_;
  FindEdgeRule rule_of_;
  Name depfile_;  // That of the native edge.
  std::optional<int> ninja_slots_;
  Session* session_ = nullptr;
  std::vector<Node*> goals_;
  LoggedMake make_;
  std::unordered_map<const Job*, LoggedJob> running_;

  struct Logged {
    bool is_known = false;
    std::optional<std::uint32_t> position;  ///< None if no job is at or below the node.
  };
  NodeMap<Logged> logged_;
  std::optional<std::uint32_t> last_job_;
  NameSet remembered_;
};

}  // namespace mk2ninja
