#pragma once

#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/exec/job_runner.h"

namespace mk2ninja {

/// Adds the compiles of the targets that a build comes to to the compile database, if one is kept.
class BuildCompiles {
 public:
  BuildCompiles(Runtime& runtime, Evaluator& evaluator, Resolver& resolver)
      : runtime_(runtime), evaluator_(evaluator), resolver_(resolver) {}

  void add_job(const Job& job);
  /// For a target that runs no command in this build.
  void add_idle(Node& node);

 private:
  bool is_on() const { return !runtime_.tree.compile_database.empty(); }

  Runtime& runtime_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  CompileLister lister_{runtime_, runtime_.compiles, CompileLister::Guesses::keep};
};

}  // namespace mk2ninja
