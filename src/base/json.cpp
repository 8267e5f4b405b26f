#include "mk2ninja/base/json.h"

#include <re2/re2.h>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

// A JSON library would refuse bytes that are not UTF-8. It would also write `\n` where every
// release has written `\u000a`, so an upgrade would rewrite the compile database, and editors
// would index it again.
std::string escape_for_json(std::string_view bytes) {
  std::string text;
  for (const char c : bytes) {
    if (const auto code = static_cast<unsigned char>(c); code < ' ') {
      text += concat("\\u", to_hex(code).substr(12));
    } else {
      if (c == '"' || c == '\\') text += '\\';
      text += c;
    }
  }
  return text;
}

std::string as_valid_utf8(std::string_view bytes) {
  // The well-formed sequences of RFC 3629.
  static const RE2 kValid(
      R"((?:[\x00-\x7F]|[\xC2-\xDF][\x80-\xBF]|\xE0[\xA0-\xBF][\x80-\xBF]|\xED[\x80-\x9F][\x80-\xBF]|)"
      R"([\xE1-\xEC\xEE\xEF][\x80-\xBF]{2}|\xF0[\x90-\xBF][\x80-\xBF]{2}|[\xF1-\xF3][\x80-\xBF]{3}|)"
      R"(\xF4[\x80-\x8F][\x80-\xBF]{2})+)",
      RE2::Latin1);
  std::string text;
  for (re2::StringPiece rest(bytes.data(), bytes.size()); !rest.empty();) {
    if (const char* start = rest.data(); RE2::Consume(&rest, kValid)) {
      text.append(start, rest.data());
    } else {
      text += "\uFFFD";
      rest.remove_prefix(1);
    }
  }
  return text;
}

}  // namespace mk2ninja
