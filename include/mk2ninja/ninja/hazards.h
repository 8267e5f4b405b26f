// Finds the targets below which one recipe may pull the ground from under Ninja.
//
//     out: step .WAIT src      Ninja has looked at src before step may rewrite it.
//     distclean: clean ; ...   After clean, the state folder that the next edge needs may be gone.
#pragma once

#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

struct Hazard {
  enum class Kind : std::uint8_t { files_may_change, state_may_be_removed };
  Kind kind = Kind::files_may_change;
  const Node* cause = nullptr;  ///< The target whose recipe may do that. Null if none may.
};

NodeMap<Hazard> find_hazards(const Survey& survey, const NodeMap<Decision>& decisions,
                             const Modes& modes);

}  // namespace mk2ninja
