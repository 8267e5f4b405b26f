// The calls that a manifest makes to the executor:
//
//     mk2ninja --edge MANIFEST SETTINGS KIND ARGUMENT...
#pragma once

#include <cstdint>
#include <string>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

inline constexpr std::string_view kEdgeOption = "--edge";

/// The translation that a call belongs to.
struct EdgeOrigin {
  std::string manifest;
  std::string settings_id;

  /// The start of every call, as a shell reads it.
  std::string format() const;
};

struct EdgeCall {
  enum class Kind : std::uint8_t {
    check,    ///< Before all other edges. The arguments are those of the translation.
    job,      ///< One recipe, by its key.
    make,     ///< The same for a recipe that runs make, or asks how many jobs there are.
    goal,     ///< These goals as a whole, or the default ones.
    asked,    ///< Those of Ninja's goals that share one edge.
    search,   ///< A target that had no rule, and then those that it inherits variables from.
    call,     ///< These words as one call of make, which reads the makefiles anew.
    retired,  ///< Only the first release's manifests have this.
  };
  Kind kind = Kind::check;
  Strings arguments;

  /// What follows the origin, as a shell reads it.
  std::string format() const;
  /// Takes the words from `--edge` on. Throws if they are not such a call.
  static std::pair<EdgeOrigin, EdgeCall> parse(const Strings& words);
};

}  // namespace mk2ninja
