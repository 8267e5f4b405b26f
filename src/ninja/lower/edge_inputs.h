// The part of the planner that turns prerequisites into inputs.
//
//     a.o: a.c a.h | dir        build a.o: compile_1 a.c || dir
//     -include a.d              If only a.d names a.h, that goes to the deps log.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_set>

#include "lower.h"
#include "mk2ninja/ninja/lower/plan.h"

namespace mk2ninja {

// The part of the planner that chooses the name by which edges refer to each target. That is its
// own wherever Ninja would treat it right.
//
//     a.o: a.c ; cc -c a.c      a.o and a.c
//     a|b: ; touch '$@'         A link in the state folder, since no manifest can spell the name.
//     .PHONY: run               An invented name that is no file, if run has commands.

class NodeNames {
 public:
  /// The links that the names need go into `parts`.
  NodeNames(const Analysis& analysis, const Layout& layout, Parts& parts)
      : analysis_(analysis), layout_(layout), parts_(parts) {}

  Name of(const Node& node) {
    Name& name = names_[node];
    return name ? name : name = choose(node);
  }
  /// A name in the state folder, for something that is no file.
  Name invent(std::string_view kind, std::string_view name) const;

 private:
  Name choose(const Node& node);
  Name name_of_source(const Node& node);

  const Analysis& analysis_;
  const Layout& layout_;
  Parts& parts_;
  NodeMap<Name> names_;
};

class EdgeInputs {
 public:
  /// The helper edges and the records of the deps log go into `plan`.
  EdgeInputs(const Analysis& analysis, NodeNames& names, Plan& plan)
      : analysis_(analysis), names_(names), plan_(plan) {}

  void add_prerequisites(Edge& edge, const Node& node);
  void add_learned_waits(Edge& edge, const Node& node);
  /// Adds the record of a node that has a depfile. Call it after adding the other inputs.
  void add_to_deps_log(Edge& edge, const Node& node);
  /// Makes the edge of a barrier wait for the recipes at or below these nodes.
  void add_work_of(Edge& edge, std::span<Node* const> nodes);

  /// An input that is dirty if the node's file is missing when Ninja starts.
  Name dirty_if_missing(const Node& node);
  /// Gives the name a phony edge without inputs, once.
  void declare(Name name);
  /// Notes that the plan counts on whether the file is there, if no edge of ours makes it.
  void watch_existence(const Node& node);

 private:
  struct Uses {
    bool is_watched = false;
    std::uint32_t listed_in = 0;  ///< The number of the last edge that has it.
  };
  bool is_listed_already(const Node& node);
  void add_all_of(Edge& edge, const Node& target, const Node& node, bool all_order_only);
  void add_input(Edge& edge, const Node& input, bool order_only);
  void add_work_of(Edge& edge, const Node& node);
  bool is_only_in_deps_log(const Node& node, const Prerequisite& prerequisite) const;
  Name add_header_group(const Node& node);

  const Analysis& analysis_;
  NodeNames& names_;
  Plan& plan_;
  NodeMap<Uses> uses_;
  std::unordered_set<Name, NameHash> declared_;
  std::uint32_t edge_number_ = 0;
};

}  // namespace mk2ninja
