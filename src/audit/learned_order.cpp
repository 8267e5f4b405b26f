#include "mk2ninja/audit/learned_order.h"

#include <unordered_set>

#include "mk2ninja/audit/order_file.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {

LearnedOrder::LearnedOrder(Observer& observer, const std::string& state_folder,
                           const std::string& directory) {
  const std::string path(path_from(directory, order_file_in(state_folder)));
  const std::vector<SavedPair> saved = parse_order(path, observer.read(Name(path)));
  if (saved.empty()) return;
  const std::string here = relative_path(parent_directory(state_folder), directory);
  for (const SavedPair& each : saved) {
    if (each.directory != here) continue;
    const Pair pair{Name(each.first), Name(each.then), Name(each.file), each.writes_file};
    by_then_.emplace(pair.then, pairs_.size());
    by_first_.emplace(pair.first, pairs_.size());
    pairs_.push_back(pair);
    if (pair.writes_file && !has(writers_, pair.first)) writers_.push_back(pair.first);
  }
}

Name LearnedOrder::key_of(const Node& node) {
  if (!node.is_double_colon_rule()) return node.name;
  return Name(concat(node.name.text(), "::", std::to_string(node.rule_number())));
}

bool LearnedOrder::is_side_effect(Name key) const {
  const auto [first, end] = by_then_.equal_range(key);
  return std::any_of(first, end,
                     [this](const auto& each) { return pairs_[each.second].writes_file; });
}

void LearnedOrder::walk(Name key, Direction direction,
                        const std::function<bool(Name, const Pair&)>& visit) const {
  const Index& index = direction == Direction::earlier ? by_then_ : by_first_;
  if (!index.contains(key)) return;
  std::unordered_set<Name, NameHash> seen{key};
  for (std::vector<Name> open{key}; !open.empty();) {
    auto [each, end] = index.equal_range(open.back());
    for (open.pop_back(); each != end; ++each) {
      const Pair& pair = pairs_[each->second];
      const Name partner = direction == Direction::earlier ? pair.first : pair.then;
      if (seen.insert(partner).second && visit(partner, pair)) open.push_back(partner);
    }
  }
}

}  // namespace mk2ninja
