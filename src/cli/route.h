// Whether the manifest can serve what was typed after `ninja`, or that must be one call of make.
#pragma once

#include "mk2ninja/ninja/stand_in.h"
#include "translated_tree.h"

namespace mk2ninja {

enum class Route : std::uint8_t {
  manifest,
  restored,  ///< One call of make, which starts from the snapshot.
  anew,      ///< One call of make, which reads the makefiles.
};

/// Whether this build has variables that the translation did not have.
bool has_own_variables(const TranslatedTree& tree);
Route choose_route(const TranslatedTree& tree);
/// For any route but the manifest. Throws if Ninja could not take one of its words for a target.
std::vector<StandInEdge> edges_for(Route route, const TranslatedTree& tree);

/// For a call that Ninja cannot be made to accept.
[[noreturn]] void refuse_word(std::string_view word, std::string_view why);

}  // namespace mk2ninja
