// Make's lists: words separated by white space.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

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

}  // namespace mk2ninja
