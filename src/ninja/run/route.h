// Whether the manifest can serve what was typed after `ninja`, or that must be one call of make.
#pragma once

#include "../../cli/edge_run.h"
#include "mk2ninja/ninja/run/stand_in.h"

namespace mk2ninja {

enum class Route : std::uint8_t {
  manifest,
  restored,  ///< One call of make, which starts from the snapshot.
  anew,      ///< One call of make, which reads the makefiles.
};

Route choose_route(const EdgeRun& run);
/// The edges of the stand-in, for any route but the manifest. Throws if Ninja could not take one of
/// the typed words for a target.
std::vector<StandInEdge> edges_for(Route route, const EdgeRun& run);

/// Whether this build has variables that the translation did not have.
bool has_own_variables(const EdgeRun& run);
/// One of Ninja's goals that is no target of the manifest.
std::optional<std::string> find_unknown_goal(const EdgeRun& run);
/// Whether Ninja was given one goal, and the manifest hands that to the executor.
bool is_one_handed_over_goal(const EdgeRun& run);

/// Throws the error for a word on Ninja's command line that no manifest can make a target of.
[[noreturn]] void refuse_word(std::string_view word, std::string_view why);

}  // namespace mk2ninja
