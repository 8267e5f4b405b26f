// Files that only list prerequisites, as compilers write them.
//
//     a.o: a.c a.h b.h
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"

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

/// The fast path for an included file, which gives exactly what the full reader would.
/// It returns false if the text has anything that needs the full reader: a variable, a recipe, a
/// pattern, a directive, a special target or an escape.
bool scan_depfile(std::string_view text, DepfileWords& result);

/// A line with a colon, from a file that only looks like a depfile.
struct RoughRule {
  Strings targets;
  /// Most are never needed, so they are left for the caller to give to `split_rough_names`.
  std::string prerequisites;
};

/// Whether a file that starts like this is text, and the first line that says anything is a rule.
bool may_be_depfile(std::string_view start);
/// Unlike `scan_depfile`, this takes any text, and passes over what it does not understand.
std::vector<RoughRule> read_rough_rules(std::string_view text);
/// What follows the colon of a compiler's own rule, on one line and with its escapes.
std::string prerequisites_of_first_rule(std::string_view text);
/// Undoes the escapes that compilers write: `\ `, `\#` and `$$`.
Strings split_rough_names(std::string_view text);

}  // namespace mk2ninja
