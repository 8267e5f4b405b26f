#include "mk2ninja/exec/shuffler.h"

#include <algorithm>

namespace mk2ninja {

Shuffler::Shuffler(const Evaluator& evaluator)
    : mode_(evaluator.options.shuffle),
      modes_(evaluator.database.modes),
      random_(static_cast<std::uint32_t>(parse_integer(mode_).value_or(1))) {}

template <typename T>
void Shuffler::shuffle(std::vector<T>& items) {
  if (mode_ == "reverse") {
    std::reverse(items.begin(), items.end());
  } else {
    std::shuffle(items.begin(), items.end(), random_);
  }
}

std::vector<Link> Shuffler::links_of(const Node& node) {
  const auto waits = [](const Link& link) { return link.waits; };
  if (keeps_order() || std::any_of(node.links.begin(), node.links.end(), waits)) return {};
  std::vector<Link> links = node.links;
  shuffle(links);
  return links;
}

void Shuffler::shuffle_goals(std::vector<Node*>& goals) {
  if (!keeps_order() && (mode_ == "reverse" || parse_integer(mode_))) shuffle(goals);
}

}  // namespace mk2ninja
