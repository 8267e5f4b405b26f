#pragma once

#include <vector>

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// The intermediate files that a build has made, and that make removes at its end.
class Intermediates {
 public:
  Intermediates(Runtime& runtime, const Evaluator& evaluator, const Graph& graph)
      : runtime_(runtime), evaluator_(evaluator), graph_(graph) {}

  /// A recipe has run for a target that was missing, which may or may not be intermediate.
  void note_made(Node& node) { made_.push_back(&node); }
  enum class Occasion { end_of_build, signal };
  void remove(Occasion occasion);

 private:
  std::vector<Node*> take_removable();
  bool echoes() const;

  Runtime& runtime_;
  const Evaluator& evaluator_;
  const Graph& graph_;
  std::vector<Node*> made_;
};

}  // namespace mk2ninja
