#include "mk2ninja/base/text.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <charconv>

namespace mk2ninja {

std::string concat_all(std::initializer_list<std::string_view> parts) {
  std::size_t size = 0;
  for (const std::string_view part : parts) size += part.size();
  std::string whole;
  whole.reserve(size);
  for (const std::string_view part : parts) whole += part;
  return whole;
}

std::string join(const Strings& items, std::string_view separator) {
  std::string whole;
  for (const std::string& item : items) {
    if (&item != &items.front()) whole += separator;
    whole += item;
  }
  return whole;
}

std::string counted(std::size_t count, std::string_view thing) {
  return concat(std::to_string(count), " ", thing, count == 1 ? "" : "s");
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; !from.empty() && (at = text.find(from)) != kNotFound;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  result += text;
  return result;
}

std::vector<std::string_view> split(std::string_view text, std::string_view ends) {
  std::vector<std::string_view> fields;
  while (!text.empty()) fields.push_back(take_until(text, ends));
  return fields;
}

std::size_t backslashes_before(std::string_view text, std::size_t position) {
  std::size_t count = 0;
  while (count < position && text[position - count - 1] == '\\') ++count;
  return count;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

bool has_whole_word(std::string_view text, std::string_view word) {
  const bool starts_name = is_word_char(word.front()) || word.front() == '-' || word.front() == '/';
  for (std::size_t at = 0; (at = text.find(word, at)) != kNotFound; ++at) {
    const std::size_t end = at + word.size();
    const bool joins_before = starts_name && at > 0 && is_word_char(text[at - 1]);
    const bool joins_after = is_word_char(word.back()) && !word.starts_with('%') &&
                             end < text.size() && is_word_char(text[end]);
    if (!joins_before && !joins_after) return true;
  }
  return false;
}

bool is_identifier(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) && std::ranges::all_of(text, is_word_char);
}

std::string escape_line_breaks(std::string_view text) {
  return replace_all(replace_all(replace_all(text, "\\", "\\\\"), "\n", "\\n"), "\r", "\\r");
}

std::string unescape_line_breaks(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\' || i + 1 == text.size()) {
      plain += text[i];
      continue;
    }
    const char code = text[++i];
    plain += code == 'n' ? '\n' : (code == 'r' ? '\r' : code);
  }
  return plain;
}

std::string shell_quote(std::string_view text) {
  static constexpr ByteSet kPunctuation("+-./,:@%=");
  const auto is_safe = [](char c) { return is_word_char(c) || kPunctuation.has(c); };
  if (!text.empty() && std::ranges::all_of(text, is_safe)) return std::string(text);
  return concat("'", replace_all(text, "'", "'\\''"), "'");
}

Hash hash_bytes(std::string_view bytes, Hash seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

Digest digest_of(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.low64, hash.high64};
}

std::string to_hex(Hash hash) {
  std::string digits(16, '0');
  for (auto digit = digits.rbegin(); hash != 0; ++digit, hash >>= 4) {
    *digit = "0123456789abcdef"[hash & 15];
  }
  return digits;
}

Hash from_hex(std::string_view text) {
  constexpr int kHexadecimal = 16;
  Hash hash = 0;
  std::from_chars(text.data(), text.data() + text.size(), hash, kHexadecimal);
  return hash;
}

}  // namespace mk2ninja
