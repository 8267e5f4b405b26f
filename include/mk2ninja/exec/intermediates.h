#pragma once

#include <vector>

#include "mk2ninja/make/graph/node.h"
#include "mk2ninja/os/console.h"

namespace mk2ninja {

/// The intermediate files that a build has made, and that make removes at its end.
class Intermediates {
 public:
  Intermediates(const Evaluator& evaluator, const Graph& graph, Disk& disk, Console& console)
      : evaluator_(evaluator), graph_(graph), disk_(disk), console_(console) {}

  /// A recipe has run for a target that was missing, which may or may not be intermediate.
  void note_made(Node& node) { made_.push_back(&node); }
  enum class Occasion { end_of_build, signal };
  void remove(Occasion occasion);

 private:
  std::vector<Node*> take_removable();

  const Evaluator& evaluator_;
  const Graph& graph_;
  Disk& disk_;
  Console& console_;
  std::vector<Node*> made_;
};

}  // namespace mk2ninja
