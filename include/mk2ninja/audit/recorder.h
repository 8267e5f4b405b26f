#pragma once

#include <map>
#include <memory>

#include "mk2ninja/audit/make_log.h"
#include "mk2ninja/facts/observer.h"
#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/node.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

class RecipeWatcher;
class TraceListener;

/// This process's part in an audit: it has each recipe traced, and appends a log for each reading
/// of the makefiles to a file that the make at the top holds open. It counts on recipes to run one
/// at a time. Outside an audit all of its functions do nothing.
class AuditRecorder {
 public:
  /// Takes our variable out of `environment`: makefiles must not see it.
  AuditRecorder(Environment& environment, Observer& observer);
  ~AuditRecorder();
  AuditRecorder(const AuditRecorder&) = delete;
  AuditRecorder& operator=(const AuditRecorder&) = delete;

  bool is_on() const { return address_.process != 0; }
  /// Starts an audit with this process at the top.
  void lead();
  /// Call in the make at the top, once all others have ended.
  std::vector<MakeLog> collect() const;

  void begin_reading(std::string_view tree, const std::string& directory);
  void end_reading();
  void begin_goals(const std::vector<Node*>& goals);
  /// The make is about to look whether the target is up to date.
  void judge(const Node& node);
  void begin_recipe(const Node& node);
  /// The recipe under way uses `$^` or the like, so one more prerequisite would change it.
  void note_use_of_prerequisites();
  /// Where the expansion of that recipe is to note its variables. Null outside an audit.
  VariableUses* variable_uses();
  void end_recipe();
  /// Throws if the log cannot be written. A second call does nothing.
  void end_make(const Database& database, Graph& graph, bool is_serial);

  /// Leads the sub-makes of a command to the log. Returns null if it is not to be traced.
  TraceListener* watch(Launch& launch);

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
