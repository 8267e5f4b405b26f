// Small operations on bytes. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace mk2ninja {

using Strings = std::vector<std::string>;
inline constexpr std::size_t kNotFound = std::string_view::npos;

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }
inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_word_char(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

inline std::string_view trim_left(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  return text;
}
inline std::string_view trim_right(std::string_view text) {
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}
inline std::string_view trim(std::string_view text) { return trim_left(trim_right(text)); }

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != kNotFound;
}
inline bool contains(std::string_view text, char c) { return text.find(c) != kNotFound; }
inline bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), text) != choices.end();
}
template <typename Range, typename T>
bool has(const Range& range, const T& item) {
  return std::find(range.begin(), range.end(), item) != range.end();
}

template <typename T, typename Range>
void append(std::vector<T>& items, const Range& more) {
  items.insert(items.end(), std::begin(more), std::end(more));
}

template <typename T>
void sort_and_drop_repeats(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// A set of bytes, for scanning text with one look-up for each byte.
class ByteSet {
 public:
  constexpr explicit ByteSet(std::string_view members) {
    for (const char c : members) member_[static_cast<unsigned char>(c)] = true;
  }
  bool has(char c) const { return member_[static_cast<unsigned char>(c)]; }
  std::size_t find_in(std::string_view text, std::size_t from = 0) const {
    for (; from < text.size(); ++from) {
      if (has(text[from])) return from;
    }
    return kNotFound;
  }
  bool occurs_in(std::string_view text) const { return find_in(text) != kNotFound; }

 private:
  bool member_[256] = {};
};

std::string concat_all(std::initializer_list<std::string_view> parts);
template <typename... Parts>
std::string concat(const Parts&... parts) {
  return concat_all({std::string_view(parts)...});
}

std::string join(const Strings& items, std::string_view separator);
/// `1 edge`, `2 edges`
std::string counted(std::size_t count, std::string_view thing);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
/// Removes the front of `text`, up to and including the first of `ends`. Returns it without that.
inline std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view field =
      text.substr(0, ends.size() == 1 ? text.find(ends[0]) : text.find_first_of(ends));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}
inline std::string_view take_line(std::string_view& text) { return take_until(text, "\n"); }
/// The results point into `text`.
std::vector<std::string_view> split(std::string_view text, std::string_view ends = "\n");
/// The number of backslashes that stand right before `position`.
std::size_t backslashes_before(std::string_view text, std::size_t position);
/// Accepts only a whole decimal number, with an optional minus sign.
std::optional<std::int64_t> parse_integer(std::string_view text);
/// Whether `word` is in `text`, and is no part of a longer name.
bool has_whole_word(std::string_view text, std::string_view word);
/// Whether a shell accepts this as the name of a variable.
bool is_identifier(std::string_view text);
/// Writes line breaks and backslashes as `\n`, `\r` and `\\`.
std::string escape_line_breaks(std::string_view text);
std::string unescape_line_breaks(std::string_view text);
/// `text` as one word for a POSIX shell, unquoted where that is safe.
std::string shell_quote(std::string_view text);

// Make's lists: words separated by white space.

/// Removes the first word from `text` and returns it; empty when there is none.
inline std::string_view take_word(std::string_view& text) {
  text = trim_left(text);
  std::size_t size = 0;
  while (size < text.size() && !is_space(text[size])) ++size;
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

inline std::string_view first_word(std::string_view text) { return take_word(text); }

/// The words of a text, for a range-based loop. The text must outlive the loop.
class Words {
 public:
  explicit Words(std::string_view text) : rest_(text), word_(take_word(rest_)) {}
  struct End {};
  Words begin() const { return *this; }
  static End end() { return {}; }
  std::string_view operator*() const { return word_; }
  void operator++() { word_ = take_word(rest_); }
  bool operator!=(End /*end*/) const { return !word_.empty(); }

 private:
  std::string_view rest_;
  std::string_view word_;
};

inline bool is_word_of(std::string_view word, std::string_view text) {
  for (const std::string_view each : Words(text)) {
    if (each == word) return true;
  }
  return false;
}

/// Appends words to a buffer, with one space between them.
class WordWriter {
 public:
  explicit WordWriter(std::string& out) : out_(out) {}
  /// Starts a word, and returns the buffer for the caller to write it.
  std::string& next() {
    if (started_) out_ += ' ';
    started_ = true;
    return out_;
  }
  void add(std::string_view word) { next() += word; }

 private:
  std::string& out_;
  bool started_ = false;
};

using Hash = std::uint64_t;

/// The same on every machine and in every release: stored files are named by it.
Hash hash_bytes(std::string_view bytes, Hash seed = 0);

/// A hash that is wide enough to stand for the bytes.
struct Digest {
  Hash low = 0;
  Hash high = 0;

  bool operator==(const Digest&) const = default;
  auto fields() { return std::tie(low, high); }
};
Digest digest_of(std::string_view bytes);

/// Sixteen hexadecimal digits.
std::string to_hex(Hash hash);

/// 0 if the text is no number.
Hash from_hex(std::string_view text);

}  // namespace mk2ninja
