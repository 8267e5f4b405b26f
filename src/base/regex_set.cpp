#include "mk2ninja/base/regex_set.h"

#include <re2/re2.h>

#include "mk2ninja/base/error.h"

namespace mk2ninja {

RegexSet::RegexSet(const Strings& expressions, std::string_view option) {
  RE2::Options options;
  options.set_log_errors(false);
  options.set_encoding(RE2::Options::EncodingLatin1);  // Names are bytes, in any encoding.
  for (const std::string& text : expressions) {
    const auto& expression = expressions_.emplace_back(std::make_shared<RE2>(text, options));
    if (!expression->ok()) {
      throw Error(
          concat(option, ": invalid regular expression '", text, "': ", expression->error()));
    }
  }
}

bool RegexSet::matches(std::string_view text) const {
  return std::any_of(expressions_.begin(), expressions_.end(), [&](const auto& expression) {
    return RE2::PartialMatch({text.data(), text.size()}, *expression);
  });
}

}  // namespace mk2ninja
