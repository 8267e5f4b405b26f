#pragma once

#include <string>
#include <vector>

#include "mk2ninja/os/environment.h"

namespace mk2ninja {

/// The values of an environment that may be secrets: all but those of PATH and its like.
class PrivateValues {
 public:
  explicit PrivateValues(const Environment& environment);

  /// `text` with `${NAME}` for each value. One of up to three characters turns up by chance, and
  /// counts only if `written`, the text that this was expanded from, names its variable.
  std::string mask(std::string_view text, std::string_view written) const;

 private:
  struct Value {
    std::string name;
    std::string text;
  };
  std::vector<Value> values_;  // The longest first, since one may hold another.
};

}  // namespace mk2ninja
