#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

struct Node;

/// One prerequisite of a node.
struct Prerequisite {
  Node* node = nullptr;
  bool order_only = false;
  bool waits = false;   ///< All prerequisites before it must be done first.
  bool hidden = false;  ///< From .EXTRA_PREREQS: no automatic variable lists it.
  Name depfile;         ///< The plain depfile that stated it, if any.
};

/// A target together with the rule that was chosen for it.
struct Node {
  /// How far the resolver has come with it. Each stage includes those before it.
  enum class Stage : std::uint8_t {
    named,
    located,   ///< Directory search is over.
    resolved,  ///< It has its rule, its recipe and its prerequisites.
    stored,    ///< It comes from a snapshot, and the database knows nothing of it.
  };
  enum class Kind : std::uint8_t {
    ordinary,
    grouped,     ///< The siblings come from `&:`, not from a pattern rule.
    by_default,  ///< The recipe is that of .DEFAULT.
    /// The prerequisites lead to one node for each double-colon rule, and those hold the recipes.
    double_colon,
  };

  std::uint32_t id = 0;
  Name name;
  Name path;  ///< Where directory search found it; else the same as `name`.
  Name stem;
  Marks marks;
  Stage stage = Stage::named;
  Kind kind = Kind::ordinary;
  /// A search through the implicit rules has been made, or a terminal rule forbids one.
  bool searched = false;

  const Rule* rule = nullptr;
  const Recipe* recipe = nullptr;
  std::vector<Prerequisite> prerequisites;
  std::vector<Node*> siblings;  ///< The other targets that the recipe makes.
  Node* rule_of = nullptr;      ///< Of one double-colon rule: the target's own node.
  Node* same_as = nullptr;      ///< Directory search found the file under another target's name.
  Node* parent = nullptr;       ///< The first to need it, whose variables it inherits.
  const Scope* scope = nullptr;

  void advance_to(Stage next) { stage = std::max(stage, next); }
  bool is_located() const { return stage >= Stage::located; }
  bool is_resolved() const { return stage >= Stage::resolved; }
  bool is_stored() const { return stage == Stage::stored; }
  bool is_grouped() const { return kind == Kind::grouped; }
  bool has_default_recipe() const { return kind == Kind::by_default; }
  bool has_double_colon_rules() const { return kind == Kind::double_colon; }
  bool is_double_colon_rule() const { return rule_of != nullptr; }
  /// The node itself, or for one double-colon rule that of its target.
  const Node& target() const { return is_double_colon_rule() ? *rule_of : *this; }
  /// For one double-colon rule: which of its target's rules it is. The first is number 1.
  std::size_t rule_number() const;
  /// Whether make removes the file when its recipe has changed it and is cut short.
  bool may_be_deleted() const { return !marks.precious && !marks.phony; }
  bool is_file_with_double_colon_rules() const { return has_double_colon_rules() && !marks.phony; }
  bool is_library_search() const { return name.text().starts_with("-l") && !marks.phony; }
  /// An intermediate file is made only if something that needs it must be.
  bool is_made_on_demand() const { return marks.intermediate && !marks.phony; }
};

/// The line of the rule that has the node's recipe, or else of its first rule. A built-in rule has
/// no line.
Location rule_location(const Database& database, const Node& node);

/// Throws if a walk has come to `node` through too many levels of prerequisites.
void check_depth(const Node& node, std::size_t depth);

/// A side table with one value for each node. References stay valid as it grows.
template <typename T>
class NodeMap {
 public:
  T& operator[](const Node& node) {
    const std::size_t block = node.id / kBlockSize;
    if (block >= blocks_.size()) blocks_.resize(block + 1);
    if (blocks_[block].empty()) blocks_[block].resize(kBlockSize);
    return blocks_[block][node.id % kBlockSize];
  }
  /// A default value for a node that has been given none.
  const T& operator[](const Node& node) const {
    static const T kDefault{};
    const std::size_t block = node.id / kBlockSize;
    if (block >= blocks_.size() || blocks_[block].empty()) return kDefault;
    return blocks_[block][node.id % kBlockSize];
  }

 private:
  static constexpr std::size_t kBlockSize = 256;
  std::vector<std::vector<T>> blocks_;
};

class NodeSet {
 public:
  /// Returns whether the node is new to the set.
  bool insert(const Node& node) { return std::exchange(members_[node], 1) == 0; }
  bool contains(const Node& node) const { return members_[node] != 0; }

 private:
  NodeMap<char> members_;
};

/// Owns the nodes, and makes them as they are asked for.
class Graph {
 public:
  explicit Graph(const Database& database) : database_(database) {}

  Node& node(Name name) {
    Node* known = index_.get(name);
    return known != nullptr ? *known : *(index_[name] = &add_unlisted(name));
  }
  Node* find(Name name) const { return index_.get(name); }
  /// Adds a node that cannot be found by its name, as for one double-colon rule.
  Node& add_unlisted(Name name);
  std::deque<Node>& nodes() { return nodes_; }

  /// Counts the names in the makefiles, and those that only a search has come to.
  std::size_t count_names() const;

  /// The marks of a name, whether or not it has a node yet.
  Marks marks(Name name) const {
    return find(name) != nullptr ? find(name)->marks : database_.marks(name);
  }

 private:
  const Database& database_;
  std::deque<Node> nodes_;
  NameMap<Node*> index_;
};

/// A hint that names the target closest in spelling to `name`; empty if none is close.
std::string suggest_target(const Database& database, Name name);

}  // namespace mk2ninja
