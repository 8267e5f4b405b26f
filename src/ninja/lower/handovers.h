// Chooses the goals that are handed over: one edge has the executor build all of such a goal.
//
//     all: a.o
//     debug: CFLAGS += -g       Handed over, since the edge of a.o has no -g.
//     debug: a.o
#pragma once

#include <vector>

#include "mk2ninja/make/eval/options.h"
#include "roles.h"

namespace mk2ninja {

// A target has one edge, which is shaped by the first goal that reached it. This tells whether the
// same edges can serve another goal.
//
//     all: a.o
//     debug: CFLAGS += -g       Under debug, a.o has another command than its edge.
//     debug: a.o

class GoalComparison {
 public:
  GoalComparison(const Survey& survey, const SpeculatedRecipes& recipes, const Roles& roles,
                 Speculator& speculator);

  /// Walks as make would from this goal, and gives the first way in which that differs.
  FallbackReason difference_for(Node& goal);

 private:
  struct PathDependence {
    /// Some edge at or below it was shaped by inherited variables, a barrier or a cycle.
    bool depends_on_path = false;
    const Node* compared_for = nullptr;  ///< The last goal whose walk came by.
  };
  bool depends_on_path(Node& node);
  bool needs_no_comparison(Node& node, const Scope* inherited, bool after_barrier);
  FallbackReason compare(Node& node, const Scope* inherited, bool after_barrier);
  /// Null if the node's commands are not those of its edge.
  const Scope* scope_with_same_commands(Node& node, const Scope* inherited);

  const Survey& survey_;
  const SpeculatedRecipes& recipes_;
  Speculator& speculator_;
  Scopes& scopes_;
  NodeMap<PathDependence> dependence_;
  const Node* goal_ = nullptr;
  bool repeats_default_walk_ = false;
};

struct Handovers {
  /// Set for each target that goes to the executor when it is asked for by name.
  NodeMap<FallbackReason> of_goal;
  /// Set if a bare `ninja` goes to the executor.
  FallbackReason of_default_goals;
  /// The barriers that only the executor will come to, by their numbers in the survey. In the
  /// manifest they would drag in extra work.
  std::vector<bool> is_barrier_left_out;

  bool has(const Node& node) const { return static_cast<bool>(of_goal[node]); }
  /// Such a file has no edge of its own. Its name is an alias of the edge for the goal.
  bool has_file(const Node& node) const { return !node.marks.phony && has(node); }
};

/// What holds for the build as a whole.
struct BuildFacts {
  const MakeOptions& options;
  /// MAKECMDGOALS was used while the makefiles were read, so other goals must read them anew.
  bool makefiles_read_goals = false;
  bool tracks_commands = false;
};

/// Of several hazards for one target, the last is given as the reason.
Handovers choose_handovers(const Survey& survey, const SpeculatedRecipes& recipes,
                           const Roles& roles, const Hazards& hazards, const BuildFacts& build,
                           Speculator& speculator);

// Finds the files that keep their edges, although they have other variables when they are the
// goal. If Ninja is asked for one, the check leaves the whole call to the executor.
//
//     prog: CFLAGS += -O2
//     prog: x.o                 `ninja x.o` asks for the very edge that prog needs,
//     x.o: ; cc $(CFLAGS) ...   but `make x.o` would compile without -O2.

std::vector<Name> find_files_with_other_variables_as_goals(const Survey& survey,
                                                           const SpeculatedRecipes& recipes,
                                                           const Handovers& handovers,
                                                           const Modes& modes,
                                                           Speculator& speculator);

}  // namespace mk2ninja
