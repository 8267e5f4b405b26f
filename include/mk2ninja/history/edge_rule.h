// What the history needs to know of a target that has an edge. Ninja tells its commands nothing of
// the graph, so the translation stores this beside the recipes.
#pragma once

#include <functional>
#include <vector>

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

struct EdgeRule {
  struct Input {
    Name path;
    bool order_only = false;
    bool is_phony = false;
    bool has_recipe = false;
    bool is_from_depfile = false;
    /// Its shell may have compiled it without us.
    bool is_small_compile = false;

    static Input of(const Prerequisite& prerequisite) {
      const Node& node = *prerequisite.node;
      return {node.path, prerequisite.order_only, node.marks.phony, node.recipe != nullptr,
              static_cast<bool>(prerequisite.depfile)};
    }
    auto fields() {
      return std::tie(path, order_only, is_phony, has_recipe, is_from_depfile, is_small_compile);
    }
  };

  Location place;
  bool is_phony = false;
  bool has_recipe = false;
  std::vector<Name> siblings;
  std::vector<Input> inputs;
  /// The one that its compiler writes. The headers that only this file names are not in `inputs`.
  Name depfile;

  auto fields() { return std::tie(place, is_phony, has_recipe, siblings, inputs, depfile); }
};

/// Gives an empty rule for a target that has none.
using FindEdgeRule = std::function<EdgeRule(Name target)>;

}  // namespace mk2ninja
