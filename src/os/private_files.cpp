#include "mk2ninja/os/private_files.h"

#include <algorithm>

namespace mk2ninja {

Strings values_in(const EnvironmentChanges& variables) {
  Strings values;
  for (const auto& [name, value] : variables) {
    if (value && !value->empty()) values.push_back(*value);
  }
  return values;
}

bool shows_in_any_quoting(std::string_view value, std::string_view content) {
  // Quoting changes only these characters, so the longest stretch between them stays as it is.
  constexpr std::string_view kQuoted = "\\'\"$\r\n";
  std::string_view longest;
  for (std::string_view rest = value; !rest.empty();) {
    const std::string_view stretch = rest.substr(0, rest.find_first_of(kQuoted));
    if (stretch.size() > longest.size()) longest = stretch;
    rest.remove_prefix(std::min(stretch.size() + 1, rest.size()));
  }
  return contains(content, longest.empty() ? value : longest);
}

Access access_to_content(std::string_view content, const Strings& private_values,
                         ValueSearch shows) {
  const bool shows_any =
      std::any_of(private_values.begin(), private_values.end(),
                  [&](const std::string& value) { return shows(value, content); });
  return shows_any ? Access::owner_only : Access::shared;
}

}  // namespace mk2ninja
