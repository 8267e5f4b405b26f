#pragma once

#include <random>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// `--shuffle`: takes goals and prerequisites in another order than the makefile's.
class Shuffler {
 public:
  explicit Shuffler(const Evaluator& evaluator);

  bool is_on() const { return !mode_.empty(); }
  /// The node's links in their new order. Empty if they keep the old one.
  std::vector<Link> links_of(const Node& node);
  void shuffle_goals(std::vector<Node*>& goals);

 private:
  bool keeps_order() const { return !is_on() || mode_ == "identity" || modes_.not_parallel; }
  template <typename T>
  void shuffle(std::vector<T>& items);

  const std::string& mode_;  // "identity", "reverse" or a seed.
  const Modes& modes_;
  std::minstd_rand random_;
};

}  // namespace mk2ninja
