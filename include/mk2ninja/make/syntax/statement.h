// The parts of a logical line that can be told without expanding anything.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

// From the bytes of a makefile to logical lines.

/// Removes a byte-order mark and the CR of each CRLF. Throws for a UTF-16 file.
void normalize_makefile_text(std::string& text, Name file);

/// Hands out lines, each with its continuation lines and their backslash-newline pairs.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}
  std::optional<std::string_view> next();
  /// How many physical lines came before the last logical line.
  std::uint32_t offset() const { return offset_; }
  std::uint32_t lines_read() const { return lines_read_; }

 private:
  std::string_view rest_;
  std::uint32_t offset_ = 0;
  std::uint32_t lines_read_ = 0;
};

/// Turns each backslash-newline, with the blanks around it, into one space. Under `.POSIX` the
/// blanks before it stay. The result is `line` itself or lies in `storage`.
std::string_view join_continuations(std::string_view line, bool posix, std::string& storage);

/// The first byte of `stops` that no backslash quotes, or kNotFound. Quoting backslashes on the way
/// are removed from `text`. If `stops` has `$`, that means: look past variable references.
std::size_t find_unquoted(std::string& text, const ByteSet& stops, std::size_t from = 0);

/// The result is part of `line` or lies in `storage`, which `line` may lie in.
std::string_view without_comment(std::string_view line, std::string& storage);

/// A recipe line as make expands it: a continuation inside a reference becomes one space.
std::string join_continuations_in_references(std::string_view line);

/// As the classic Mac OS wrote text. Make takes all of that for one line.
bool ends_lines_with_bare_return(std::string_view text);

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
