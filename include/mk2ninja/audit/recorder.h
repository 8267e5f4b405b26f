#pragma once

#include <map>
#include <memory>

#include "mk2ninja/audit/make_log.h"
#include "mk2ninja/exec/events.h"

namespace mk2ninja {

class RecipeWatcher;

/// This process's part in an audit: it has each recipe traced, and appends a log for each reading
/// of the makefiles to a file that the make at the top holds open. It counts on recipes to run one
/// at a time, and listens only during an audit.
class AuditRecorder final : public BuildListener {
 public:
  /// Takes our variable out of `environment`: makefiles must not see it.
  AuditRecorder(Environment& environment, Observer& observer);
  ~AuditRecorder() override;
  AuditRecorder(const AuditRecorder&) = delete;
  AuditRecorder& operator=(const AuditRecorder&) = delete;

  bool is_on() const { return address_.process != 0; }
  /// Starts an audit with this process at the top.
  void lead();
  /// Call in the make at the top, once all others have ended.
  std::vector<MakeLog> collect() const;

  void reading_began(Session& session) override;
  void reading_ended(Session& session) override;
  void goals_began(std::span<Node* const> goals) override;
  void target_reached(Node& node, TargetEvent event, std::size_t depth) override;
  void job_created(Job& job) override;
  void job_ended(const Job& job) override;
  /// Also leads the sub-makes of the command to the log.
  void will_launch(Launch& launch, TraceListener*& tracing) override;
  /// Throws if the log cannot be written.
  void session_ended(Session& session) override;

 private:
  /// What the variable holds.
  struct Address {
    std::int64_t process = 0;
    std::int64_t descriptor = 0;
    Time audit_start = 0;
    Time started_by = 0;
  };
  struct Watched {
    std::unique_ptr<RecipeWatcher> watcher;
    const Node* node = nullptr;
    Time started_at = 0;
  };

  void end_recipe();
  RecipeTrace finish(Watched& watched);
  void add_variables(MakeLog& log);
  void send(const MakeLog& log) const;

  Observer& observer_;
  Address address_;
  Descriptor file_;
  std::string tree_;
  std::optional<MakeLog> log_;
  Watched reading_;  // It lasts to the end of the make, for the sake of second expansions.
  Watched recipe_;
  std::map<const Node*, VariableUses> variable_uses_;
};

}  // namespace mk2ninja
