#pragma once

#include <cstddef>
#include <cstdint>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/exec/goal.h"

namespace mk2ninja {

/// What `--debug` and `--trace` print about the builder's decisions.
class BuildTrace {
 public:
  BuildTrace(Console& console, Evaluator& evaluator)
      : console_(console), evaluator_(evaluator), topics_(debug_topics(evaluator.options)) {}

  enum class Event : std::uint8_t { considered, missing, up_to_date, out_of_date, remade };
  /// `depth` is the number of targets that the walk is in, and sets the indentation.
  void note(Event event, const Node& node, std::size_t depth) const {
    if (topics_.basic) print(event, node, depth);
  }
  /// Says why a recipe runs. The evaluator must be in that recipe.
  void give_reason(const Node& node, bool is_missing) const;
  /// While the result exists, nothing is noted if the goal is a makefile, except under `--debug=m`.
  ScopedValue<bool> limit_to(const Goal& goal) {
    return {topics_.basic, topics_.basic && (goal.makefile == nullptr || topics_.makefiles)};
  }

 private:
  void print(Event event, const Node& node, std::size_t depth) const;

  Console& console_;
  Evaluator& evaluator_;
  DebugTopics topics_;
};

}  // namespace mk2ninja
