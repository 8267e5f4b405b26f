// The order that audits have learned for one make.
//
// A pair holds only in a build that has both of its targets. Neither causes the other to be made.
#pragma once

#include <functional>
#include <unordered_map>

#include "mk2ninja/graph/node.h"
#include "mk2ninja/host/observer.h"

namespace mk2ninja {

class LearnedOrder {
 public:
  struct Pair {
    Name first;
    Name then;
    Name file;
    bool writes_file = false;  ///< See SavedPair.
  };
  enum class Direction : std::uint8_t { earlier, later };

  LearnedOrder() = default;
  /// For the make in `directory`. The observer notes the file. Throws if that is damaged.
  LearnedOrder(Observer& observer, const std::string& state_folder, const std::string& directory);

  /// A target's name. For one double-colon rule, that and its number.
  static Name key_of(const Node& node);

  bool empty() const { return pairs_.empty(); }
  /// Whether the recipe of another target writes this one's file.
  bool is_side_effect(Name key) const;
  /// All targets that write such files.
  const std::vector<Name>& writers() const { return writers_; }

  /// Gives `visit` each partner of `key` in that direction. Where it returns true, as for a target
  /// that is not in the build, that one's partners follow.
  void walk(Name key, Direction direction,
            const std::function<bool(Name partner, const Pair&)>& visit) const;

 private:
  using Index = std::unordered_multimap<Name, std::size_t, NameHash>;

  std::vector<Pair> pairs_;
  Index by_then_;
  Index by_first_;
  std::vector<Name> writers_;
};

}  // namespace mk2ninja
