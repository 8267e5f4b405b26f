#include "mk2ninja/os/private_values.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {

namespace {

/// A shorter value turns up in a text by chance.
constexpr std::size_t kShortestTelling = 4;

bool may_hold_secret(std::string_view name) {
  return !guess::is_ambient(name) && !is_set_by_make(name) && name != "MAKE" &&
         !name.starts_with("MK2NINJA_");
}

bool is_named_in(std::string_view written, std::string_view name) {
  return contains(written, concat("$(", name, ")")) || contains(written, concat("${", name, "}"));
}

}  // namespace

PrivateValues::PrivateValues(const Environment& environment) {
  for (const auto& [name, value] : environment.entries()) {
    if (!value.empty() && may_hold_secret(name)) values_.push_back({name, value});
  }
  std::stable_sort(values_.begin(), values_.end(),
                   [](const Value& a, const Value& b) { return a.text.size() > b.text.size(); });
}

std::string PrivateValues::mask(std::string_view text, std::string_view written) const {
  std::string masked(text);
  for (const Value& value : values_) {
    if (contains(masked, value.text) &&
        (value.text.size() >= kShortestTelling || is_named_in(written, value.name))) {
      masked = replace_all(masked, value.text, concat("${", value.name, "}"));
    }
  }
  return masked;
}

}  // namespace mk2ninja
