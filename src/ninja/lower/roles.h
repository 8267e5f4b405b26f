// Chooses what kind of edge each target gets, if any.
//
//     all: a b                  An alias, since it has no commands.
//     a: in ; cp $< $@          A native edge, and `in` is a source.
//     b: in ; cp $? $@          A fallback edge.
#pragma once

#include <vector>

#include "mk2ninja/base/pattern.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/ninja/tree_snapshot.h"
#include "mk2ninja/ninja/watch.h"
#include "speculated_recipes.h"
#include "survey.h"

namespace mk2ninja {

// Finds the secondary files that make would not remake, although they are missing.
//
//     prog: a.o ; cc a.o -o prog
//     a.o: a.c ; cc -c a.c          While prog exists and a.o does not, a.o is skipped.
//     .SECONDARY: a.o

/// Looks at the disk.
SecondaryFiles find_skipped_files(const Survey& survey);

enum class Role : std::uint8_t {
  source,    ///< A file that nothing makes.
  alias,     ///< A target without commands.
  native,    ///< Ninja has its commands.
  fallback,  ///< The executor runs its recipe from the snapshot.
  /// The executor looks for its rule when the build gets there.
  searched_later,
  /// It has no edge. The fallback edge of the target that needs it makes it, if make would.
  made_on_the_way,
  /// It is one more output of the edge that Visit::made_with has.
  other_output,
};

struct Decision {
  Role role = Role::source;
  FallbackReason reason;  ///< Set for any role that needs the executor.
  /// Its own recipe runs make, or that of a prerequisite which is made on the way does.
  bool runs_make = false;
  std::vector<Node*> other_outputs;
  std::vector<Node*> made_on_the_way;
  const Node* on_the_way_to = nullptr;

  bool has_command() const {
    return role == Role::native || role == Role::fallback || role == Role::searched_later;
  }
  /// Whether some edge that has a command makes it.
  bool is_output() const { return has_command() || role == Role::other_output; }
  bool has_edge() const { return has_command() || role == Role::alias; }
};

struct Roles {
  NodeMap<Decision> decisions;
  Hazards hazards;
  /// The targets that share an edge, which is right only while they stay in step.
  std::vector<PatternSiblings> pattern_siblings;

  const Decision& operator[](const Node& node) const { return decisions[node]; }
};

/// `forced` is `--fallback`. The observer notes which intermediate files exist, and the resolver
/// only tells where directory search would look.
Roles choose_roles(const Survey& survey, const SpeculatedRecipes& recipes,
                   const SecondaryFiles& secondary_files, const RegexSet& forced,
                   Observer& observer, Resolver& resolver);

// The files that the recipes are known to make. If a command fails for want of one, the makefile
// probably lacks an order, and the edge gives a hint.
//
//     all: gen a.o
//     gen: ; echo 1 > gen.h     gen.h is made, though it is no target.

NameList list_made_files(const Survey& survey, const SpeculatedRecipes& recipes);
/// Whether the default goals have a recipe whose result a compile could need without saying so.
bool may_generate_for_compiles(const Survey& survey, const SpeculatedRecipes& recipes,
                               const Roles& roles);

}  // namespace mk2ninja
