// The parts of a logical line that can be told without expanding anything.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace mk2ninja {

enum class Operator : std::uint8_t {
  recursive,    ///< `=`
  simple,       ///< `:=` and `::=`
  escaped,      ///< `:::=`
  append,       ///< `+=`
  conditional,  ///< `?=`
  shell,        ///< `!=`
};

enum class Export : std::uint8_t { unspecified, yes, no };

struct Assignment {
  std::string_view name;
  Operator op = Operator::recursive;
  std::string_view value;
};

struct Modifiers {
  Export exported = Export::unspecified;
  bool is_override = false;
  bool is_private = false;
};

/// A line that sets or removes a variable.
struct Definition {
  enum class Kind : std::uint8_t { assign, define, undefine };
  Kind kind = Kind::assign;
  Modifiers modifiers;
  /// For `define` and `undefine`, the name holds the rest of the line.
  Assignment assignment;
};

std::optional<Assignment> parse_assignment(std::string_view line);
/// `define` and `undefine` are keywords only at the start of a line, not after a target's colon.
std::optional<Definition> parse_definition(std::string_view line, bool after_target);

/// The operands of `ifeq` or `ifneq`.
struct Comparison {
  std::string_view left;
  std::string_view right;
  std::string_view extra;
};
std::optional<Comparison> parse_comparison(std::string_view text);

/// Removes the next word of a rule line from `text`. A reference counts as part of a word, and a
/// run of colons is a word of its own.
std::string_view take_rule_word(std::string_view& text);

}  // namespace mk2ninja
