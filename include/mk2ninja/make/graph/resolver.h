#pragma once

#include <optional>

#include "mk2ninja/make/graph/implicit_search.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

// `--ordered`: the waits that a makefile relies on when it was only ever run serially.
//
//     all: dirs config.stamp a.o b.o     becomes     all: dirs .WAIT config.stamp .WAIT a.o b.o

/// A phony prerequisite waits for those on its left, and those on its right wait for it.
///
/// Compiles are also kept apart from the other recipes that come before or after them, since any
/// of those may write a header that no rule names, or only a depfile does.
class ImpliedOrder {
 public:
  explicit ImpliedOrder(const Database& database) : database_(database) {}
  void add_waits(Node& node);

 private:
  /// The kinds of work at or below a prerequisite, as far as the explicit rules show them.
  struct Work {
    bool compiles = false;
    bool other_recipes = false;  ///< A recipe that only combines objects does not count.
  };
  struct Known {
    Name first_parent;
    Work work;
  };
  Work work_of(Name name, Name parent);
  Work explore(Name name);
  bool may_have_recipe(Name name) const;

  const Database& database_;
  NameMap<Known> known_;
  std::size_t depth_ = 0;
};

/// Works out each target's rule at the moment that it is first needed, as make does: by then an
/// earlier recipe may have made its source.
class Resolver {
 public:
  explicit Resolver(Evaluator& evaluator)
      : evaluator_(evaluator), graph_(evaluator.database), scopes_(evaluator) {}

  /// Completes a node: directory search, second expansion and implicit rule search. The result is
  /// another node if directory search finds the file under another target's name.
  Node& reach(Node& node, Node* parent) {
    return node.is_resolved() && node.parent != nullptr && node.same_as == nullptr
               ? node
               : first_reach(node, parent);
  }
  /// Adds what a sibling's own rules give it, without any search.
  void add_explicit_rules(Node& node);

  /// Gives a node the prerequisites of its siblings: their one recipe must wait for what any of
  /// them needs.
  void add_prerequisites_of_siblings(Node& node);
  /// Call after a node's recipe has run. `-lNAME` then stands for the library that is there now.
  void look_again_for_library(Node& node);
  /// Repeats the searches for a missing file that had no rule, since the recipes that have run
  /// meanwhile may have made it or its source.
  void search_again(Node& node);
  /// Whether directory search looks for the node's file in other places than its name says.
  bool searches_elsewhere_for(const Node& node);
  /// From now on each node gets the waits of `--ordered`.
  void add_implied_order() { implied_order_.emplace(evaluator_.database); }

  Graph& graph() { return graph_; }
  Scopes& scopes() { return scopes_; }
  ImplicitSearch& implicit();

 private:
  Node& first_reach(Node& node, Node* parent);
  FileFinder& finder();
  /// Directory search, for a file that is not where its name says.
  std::optional<FileFinder::Found> find_elsewhere(const Node& node);
  void locate(Node& node);
  void merge_into(Node& node, Node& other);
  void warn_of_two_recipes(const Node& node, const Recipe* own, Name other);
  const Recipe* stated_recipe(Name name) const;
  void resolve(Node& node);
  void add_rule(Node& node, const Rule& rule);
  void add_double_colon_rules(Node& node, const Target& target);
  /// The target's node, or that of its double-colon rule with this recipe.
  Node& node_for_recipe(Name name, const Recipe* recipe);
  void add_extra_prerequisites(Node& node, bool takes_global);

  Evaluator& evaluator_;
  Graph graph_;
  Scopes scopes_;
  std::optional<FileFinder> finder_;
  std::optional<ImplicitSearch> implicit_;
  std::optional<std::vector<Name>> global_extras_;
  std::optional<ImpliedOrder> implied_order_;
  const Name default_rule_{".DEFAULT"};
};

}  // namespace mk2ninja
