// The fast path for included files that only list prerequisites, as compilers write them.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace mk2ninja {

struct DepfileWords {
  /// A rule's targets and then its prerequisites are the next so many words.
  struct Rule {
    std::uint32_t targets = 0;
    std::uint32_t prerequisites = 0;
  };
  std::vector<std::string_view> words;
  std::vector<Rule> rules;
};

/// False if the text has anything that needs the full reader: a variable, a recipe, a pattern, a
/// directive, a special target or an escape.
bool scan_depfile(std::string_view text, DepfileWords& result);

}  // namespace mk2ninja
