#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// One pass over the exported variables of the current scope. `value_of`, if given, stands in for
/// their expansion.
EnvironmentChanges collect_exports(Evaluator& evaluator,
                                   const std::function<std::string(Variable&)>& value_of = {});

// The `$(shell)` calls in the values of exported variables.
//
//     export A = $(shell one)
//     export B = $(shell two)
//
// A recipe gets A, so `one` runs. It gets B, so `two` runs first, without A. Make follows every
// such order, and starts 1,956 shells for six variables. But few commands look at these variables.
// So where a result is needed only for the environment of another call, we run the command once
// without any of them. That stands if the call whose result the recipe gets has the same result.
// The other commands are run in each of the environments that make would give them.

/// Lasts while one environment is being built.
class ExportedShells {
 public:
  explicit ExportedShells(Evaluator& evaluator) : evaluator_(evaluator) {}

  EnvironmentChanges build_environment();
  /// For each call that comes up meanwhile. Fills in the output and status.
  void perform(Effect& call);

 private:
  enum class Purpose { result, other_call, bare_environment };
  struct Result {
    std::string output;
    int status = 0;
    bool operator==(const Result&) const = default;
  };
  struct Command {
    bool looks_at_others = false;
    std::optional<Result> bare;
    /// By the variables that were being expanded.
    std::map<std::vector<const Variable*>, Result> exact;
  };

  Result run(Effect& call, EnvironmentChanges environment);
  EnvironmentChanges environment_of_call();
  Result result_for_other_call(Effect& call);
  void try_bare(Effect& call, Command& command);
  bool confirm_bare_results();

  Evaluator& evaluator_;
  Purpose purpose_ = Purpose::result;
  std::map<Strings, Command> commands_;
  std::vector<std::pair<Strings, Result>> results_;
};

}  // namespace mk2ninja
