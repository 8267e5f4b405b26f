// The manifest before it is written: edges, and the files that they need beside it.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/ninja/decisions.h"
#include "mk2ninja/ninja/deps_log.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/ownership.h"
#include "mk2ninja/ninja/parts.h"
#include "mk2ninja/ninja/recipe_call.h"
#include "mk2ninja/ninja/tree_info.h"

namespace mk2ninja {

struct Edge {
  enum class Pool : std::uint8_t { any, limited, console };

  std::vector<Name> outputs;
  std::vector<Name> inputs;
  std::vector<Name> order_only;
  std::string command;  ///< Empty for a phony edge.
  Location place;       ///< If set, a comment at the end of the command gives it.
  std::string_view label;
  Name shown;      ///< In the description, if that is not the first output.
  Name goal_file;  ///< The file that this edge hands to the executor as a goal.
  Pool pool = Pool::any;
  bool restat = false;
  /// If set, the command is only this call to the executor.
  std::optional<EdgeCall::Kind> call;
  bool is_logged = false;  ///< The deps log has more of its inputs.
  /// If so, the number of the depfile's copy, which Ninja reads after the command.
  std::string copy_number;
};

/// A fallback edge's piece of the graph.
struct PlannedJob {
  std::string key;
  std::vector<Node*> members;
  std::size_t goals = 1;
};

struct Plan {
  explicit Plan(const Layout& layout) : parts(layout) {}

  std::vector<Edge> edges;
  std::vector<Name> defaults;
  std::vector<PlannedJob> jobs;
  std::vector<LoggedEdge> logged;
  std::vector<ChangedCommand> changed_commands;
  /// How many edges of the limited pool may run at once. With 0 there is no such pool.
  int job_limit = 0;
  Parts parts;
  std::string prologue;
  RecipeTable recipes;
};

class CommandHistory;
Plan plan_edges(Lowering& lowering, const NodeMap<Output>& outputs, const NodeMap<Name>& depfiles,
                const Layout& layout, const Settings& settings, CommandHistory& history);

}  // namespace mk2ninja
