// The order that audits have learned for one make.
//
// A pair holds only in a build that has both of its targets. Neither causes the other to be made.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/make/graph/node.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

// The file in which audits keep the order that they have learned. docs/formats.md has the
// format, which every later release must read.

/// Two targets of one make that must not run at the same time.
struct SavedPair {
  std::string directory;  ///< Where the make runs, relative to the top of the tree.
  std::string first;
  std::string then;
  std::string file;  ///< The file that they share, relative to the top of the tree.
  /// The recipes that used the file, which may be in sub-makes. A later audit looks at them.
  std::array<std::string, 2> witnesses;
  bool writes_file = false;  ///< `first` writes the file that is called `then`.

  bool operator==(const SavedPair&) const = default;
};

std::string order_file_in(std::string_view state_folder);
std::string format_order(const std::vector<SavedPair>& pairs);
/// Returns no pairs if the file is missing. Throws if it is unreadable or damaged.
std::vector<SavedPair> parse_order(const std::string& path, const FileContent& content);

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
  /// Reads the pairs for the make in `directory`, through the observer. Throws if the file is
  /// damaged.
  LearnedOrder(Observer& observer, const std::string& state_folder, const std::string& directory);

  /// What a pair calls the node: its name, or `NAME::NUMBER` for one double-colon rule.
  static Name key_of(const Node& node);

  bool empty() const { return pairs_.empty(); }
  bool waits(Name key) const { return by_then_.contains(key); }
  /// Whether the recipe of another target writes this one's file.
  bool is_side_effect(Name key) const;
  /// All targets that write such files.
  const std::vector<Name>& writers() const { return writers_; }

  /// Gives `visit` each target that is paired with `key` in that direction. If `visit` returns
  /// true, as it would for a target that is not in the build, the walk goes on from that target.
  void walk(Name key, Direction direction,
            const std::function<bool(Name partner, const Pair&)>& visit) const;

 private:
  using Index = std::unordered_multimap<Name, std::size_t, NameHash>;

  std::vector<Pair> pairs_;
  Index by_then_;
  Index by_first_;
  std::vector<Name> writers_;
};

// Turns races into the order that is saved, and decides what stays of an earlier one.
//
//     all: gen.h a.o      The race for gen.h is saved as the pair "gen.h, then a.o". A later audit
//                         drops it if the makefile has `a.o: gen.h` by then, or if both recipes
//                         have run without the race. If a.o was up to date, the pair stays.

class BuildOrder;
struct Race;

/// Returns the pairs for `races`, and those of `earlier` that this audit could not judge.
std::vector<SavedPair> update_order(const std::vector<SavedPair>& earlier,
                                    const std::vector<Race>& races, BuildOrder& order,
                                    const std::string& tree);

}  // namespace mk2ninja
