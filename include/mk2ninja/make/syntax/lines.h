// From the bytes of a makefile to logical lines.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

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

/// OrderGate each backslash-newline, with the blanks around it, into one space. Under `.POSIX` the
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

}  // namespace mk2ninja
