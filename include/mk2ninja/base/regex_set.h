#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"

namespace re2 {
class RE2;
}

namespace mk2ninja {

/// The regular expressions given to one repeatable option.
class RegexSet {
 public:
  RegexSet() = default;
  /// Throws an Error that names `option` if an expression is malformed.
  RegexSet(const Strings& expressions, std::string_view option);

  /// Whether any expression matches somewhere in `text`.
  bool matches(std::string_view text) const;

 private:
  std::vector<std::shared_ptr<const re2::RE2>> expressions_;
};

}  // namespace mk2ninja
