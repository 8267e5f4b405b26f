#include "mk2ninja/ninja/ninja_paths.h"

#include <climits>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/kernel_files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

bool is_simplified(std::string_view path) {
  return !contains(path, "./") && !contains(path, "//") && !path.ends_with('/') &&
         !path.ends_with('.');
}

Name simplified(Name path) {
  return is_simplified(path.text()) ? path : Name(normalize_path(path.text()));
}

bool may_change_when_simplified(Name path) {
  std::string_view rest = path.text();
  while (rest.starts_with("../")) rest.remove_prefix(3);
  return contains(rest, "/../") || rest.ends_with("/..");
}

bool is_spellable(std::string_view path) {
  static constexpr ByteSet kUnspellable("|\n\r");
  return !kUnspellable.occurs_in(path);
}

bool can_be_ninja_target(std::string_view word) {
  // Ninja stops if it cannot ask for a target's time, and up to 1.11 at a path of many parts.
  constexpr std::ptrdiff_t kMostSlashes = 59;
  for (std::string_view rest = word; !rest.empty();) {
    const std::size_t length = std::min(rest.find('/'), rest.size());
    if (length > NAME_MAX) return false;
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  return !word.empty() && word.size() < PATH_MAX && word.find_first_of("\r\n") == kNotFound &&
         !word.ends_with('^') && std::count(word.begin(), word.end(), '/') <= kMostSlashes;
}

std::string second_name(std::string_view path) {
  const std::string normal = normalize_path(path);
  if (shows_processes() && !normal.starts_with("..")) return path_through_own_process(normal);
  return absolute_path(current_directory(), normal);
}

bool is_second_name(std::string_view name) { return leads_through_own_process(name); }

}  // namespace mk2ninja
