// How a call that the manifest cannot serve gets its own edge.
//
// Ninja looks its goals up only after it has loaded the manifest again. So the check puts a small
// manifest in the real one's place, in which every word of the call is a target of one edge:
//
//     ninja test T=foo        build test T=foo: phony .mk2ninja/call-1
//
// Its own check, a moment later, puts the real one back. An `include` would be simpler, but Ninja
// could then not start once the state folder had been deleted.
#pragma once

#include <vector>

#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

/// A stand-in's check finds here the run of Ninja that the stand-in was written for.
inline constexpr std::string_view kStandInVariable = "MK2NINJA_STAND_IN";

struct StandInEdge {
  Strings words;  ///< The targets that lead to it.
  EdgeCall call;
};

/// The first edge is the default one.
std::string render_stand_in(const std::vector<StandInEdge>& edges, const Layout& layout,
                            const Settings& settings, std::string_view settings_id,
                            std::string_view run_id);

void put_stand_in(const Layout& layout, std::string_view text);
/// Does nothing unless a stand-in is in place.
void put_manifest_back(const Layout& layout);

}  // namespace mk2ninja
