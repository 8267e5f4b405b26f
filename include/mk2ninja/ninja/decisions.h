// What becomes of each target: a native edge, a fallback edge, or something less.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/ninja/foresight.h"
#include "mk2ninja/ninja/learned_waits.h"
#include "mk2ninja/ninja/peer_targets.h"
#include "mk2ninja/ninja/recipe_effects.h"
#include "mk2ninja/ninja/secondary_files.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

enum class Role : std::uint8_t {
  source,  ///< A file that nothing makes.
  alias,   ///< A target without commands.
  native,
  fallback,  ///< The executor runs its recipe from the snapshot.
  late,      ///< The executor looks for its rule when the build gets there.
  absorbed,  ///< Part of the fallback edge of whatever needs it.
  follower,  ///< Another output of its leader's edge.
};

struct Decision {
  Role role = Role::source;
  std::string reason;  ///< For any role that needs the executor.
  Foreseen foreseen;
  std::vector<CompileCommand> compiles;
  RecipeEffects effects;
  std::vector<Node*> followers;
  std::vector<Node*> absorbed;
  Node* absorbed_by = nullptr;

  /// Why no goal that needs this target can be left to Ninja.
  std::string entangled;
  /// Why asking for this target by name goes to the executor.
  std::string handed_over;

  bool has_command() const {
    return role == Role::native || role == Role::fallback || role == Role::late;
  }
  /// Some edge that has a command makes it.
  bool is_output() const { return has_command() || role == Role::follower; }
  /// The recipe is one compiler call that is sure to write the target.
  bool is_plain_compile(const Node& node) const {
    return compiles.size() == 1 && compiles.front().directory.empty() &&
           compiles.front().output == node.name.text();
  }
};

/// All that the passes of lowering share.
struct Lowering {
  Lowering(Session& session, const TranslationOptions& options);

  Session& session;
  const TranslationOptions& options;
  /// MAKECMDGOALS was used while the makefiles were read, so other goals must read them anew.
  bool reads_goals;
  Survey survey;
  Foresight foresight;
  SecondaryFiles secondary_files;
  /// Those that share an edge, and so must stay in step.
  std::vector<PeerTargets> peer_targets;
  NodeMap<Decision> decisions;
  LearnedWaits learned_waits;
  /// Why the default goals go to the executor as a whole, if they do.
  std::string default_handed_over;
  /// Targets that keep their edges, though some command or order is another when they are the goal.
  std::vector<Name> unusual_goals;

  bool in_default_goals(const Node& node) const { return survey.visits[node].root == 0; }
  /// The goal that stands for a call without one. Empty if the translation named its goals.
  std::string default_goal() const {
    return session.options.goals.empty() ? session.default_goal() : "";
  }
};

struct Hazard;

/// The passes that change the lowering, in their order.
void choose_roles(Lowering& lowering);
void choose_handovers(Lowering& lowering, const NodeMap<Hazard>& hazards);
void find_unusual_goals(Lowering& lowering);

}  // namespace mk2ninja
