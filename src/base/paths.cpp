#include "mk2ninja/base/paths.h"

namespace mk2ninja {

std::string_view parent_directory(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  if (slash == kNotFound) return ".";
  return path.substr(0, std::max<std::size_t>(slash, 1));
}

std::string_view suffix_of(std::string_view path) {
  const std::string_view file = file_part(path);
  const std::size_t dot = file.rfind('.');
  return dot == kNotFound ? std::string_view() : file.substr(dot);
}

std::string_view without_suffix(std::string_view path) {
  return path.substr(0, path.size() - suffix_of(path).size());
}

std::string_view without_dot_slash(std::string_view path) {
  while (path.size() > 2 && path.starts_with("./")) {
    const std::size_t rest = path.find_first_not_of('/', 2);
    if (rest == kNotFound) return "./";
    path.remove_prefix(rest);
  }
  return path;
}

std::string join_path(std::string_view directory, std::string_view name) {
  if (directory.empty() || name.starts_with('/')) return std::string(name);
  return concat(directory, directory.ends_with('/') ? "" : "/", name);
}

std::string normalize_path(std::string_view path) {
  const bool absolute = path.starts_with('/');
  std::string result = absolute ? "/" : "";
  while (!path.empty()) {
    const std::string_view part = path.substr(0, path.find('/'));
    path.remove_prefix(std::min(path.size(), part.size() + 1));
    if (part.empty() || part == ".") continue;
    if (part == ".." && !result.empty() && file_part(result) != "..") {
      const std::size_t slash = result.rfind('/');
      result.resize(slash == kNotFound ? 0 : std::max<std::size_t>(slash, 1));
      continue;
    }
    if (!result.empty() && result.back() != '/') result += '/';
    result += part;
  }
  return result.empty() ? "." : result;
}

std::string absolute_path(std::string_view directory, std::string_view path) {
  return normalize_path(join_path(directory, path));
}

std::string relative_path(std::string_view directory, std::string_view path) {
  std::string way_up;
  for (; directory != "/" && !is_within(path, directory); directory = parent_directory(directory)) {
    way_up += "../";
  }
  return normalize_path(concat("./", way_up, path.substr(directory.size())));
}

bool has_wildcard(std::string_view path) {
  static constexpr ByteSet kWildcards("*?[");
  return kWildcards.occurs_in(path);
}

std::optional<ArchiveMember> as_archive_member(std::string_view name) {
  if (!name.ends_with(')')) return std::nullopt;
  const std::size_t open = name.find('(');
  if (open == kNotFound || open == 0 || open + 2 == name.size()) return std::nullopt;
  return ArchiveMember{name.substr(0, open), name.substr(open + 1, name.size() - open - 2)};
}

}  // namespace mk2ninja
