// How a call of Ninja is served.
#pragma once

#include <vector>

#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/ninja/settings.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {

// How a call that the manifest cannot serve gets its own edge.
//
// Ninja looks its goals up only after it has loaded the manifest again. So the check puts a small
// manifest in the real one's place, in which every word of the call is a target of one edge:
//
//     ninja test T=foo        build test T=foo: phony .mk2ninja/call-1
//
// Its own check, a moment later, puts the real one back. An `include` would be simpler, but Ninja
// could then not start once the state folder had been deleted.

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

/// What the choice needs to know of the tree, and of the call's surroundings.
struct TreeFacts {
  Layout layout;
  bool is_read_only = false;
  /// The environment has variables that the translation did not have.
  bool has_new_variables = false;
  bool has_file_as_input = false;
  /// The cache or `--longest-first` is on.
  bool needs_one_process = false;
  /// These come from the snapshot, if that is of any use. A call without goals needs only `info`.
  std::optional<TreeInfo> info;
  NameList targets;
  GoalLists goals;
};

struct Route {
  enum class Server : std::uint8_t {
    manifest,
    restored,  ///< One call of make behind a stand-in, which starts from the snapshot.
    anew,      ///< The same, but it reads the makefiles.
    check,     ///< No stand-in can be written, so the check itself is that call.
  };
  /// How much of the watch the check compares with the disk.
  enum class Comparison : std::uint8_t { nothing, files, all };

  Server server = Server::manifest;
  Comparison comparison = Comparison::all;
  /// One of Ninja's goals that is no target of the manifest.
  std::optional<std::string> unknown_goal;
};

/// `typed` is null if Ninja's words cannot be read.
Route choose_route(const NinjaCall* typed, const TreeFacts& tree);

/// The edges of the stand-in. Throws if Ninja could not take one of the typed words for a target.
std::vector<StandInEdge> edges_for(Route::Server server, const NinjaCall* typed,
                                   const NameList& targets);

/// Throws the error for a word on Ninja's command line that no manifest can make a target of.
[[noreturn]] void refuse_word(std::string_view word, std::string_view why);

}  // namespace mk2ninja
