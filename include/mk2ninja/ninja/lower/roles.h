// Chooses what kind of edge each target gets, if any.
//
//     all: a b                  An alias, since it has no commands.
//     a: in ; cp $< $@          A native edge, and `in` is a source.
//     b: in ; cp $? $@          A fallback edge.
#pragma once

#include <vector>

#include "mk2ninja/base/regex_set.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/ninja/lower/foreseen_recipes.h"
#include "mk2ninja/ninja/pattern_siblings.h"
#include "mk2ninja/ninja/secondary_files.h"

namespace mk2ninja {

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
Roles choose_roles(const Survey& survey, const ForeseenRecipes& recipes,
                   const SecondaryFiles& secondary_files, const RegexSet& forced,
                   Observer& observer, Resolver& resolver);

}  // namespace mk2ninja
