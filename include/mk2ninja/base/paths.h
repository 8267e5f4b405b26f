// File names as text. Nothing here looks at the disk.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// Where we keep our own files, at the top of a tree.
inline constexpr std::string_view kStateFolder = ".mk2ninja";

/// What follows the last slash.
inline std::string_view file_part(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}
/// Up to and including the last slash; empty without one.
inline std::string_view directory_part(std::string_view path) {
  return path.substr(0, path.rfind('/') + 1);
}
/// The directory that holds `path`, in a form that can be opened.
std::string_view parent_directory(std::string_view path);
/// From the last dot of the file part; empty without one.
std::string_view suffix_of(std::string_view path);
std::string_view without_suffix(std::string_view path);
/// Make treats `./name` and `name` as one target.
std::string_view without_dot_slash(std::string_view path);
std::string join_path(std::string_view directory, std::string_view name);
/// Folds `.`, `..` and repeated slashes.
std::string normalize_path(std::string_view path);
std::string absolute_path(std::string_view directory, std::string_view path);
/// Whether `path` is `directory` or lies below it. Both must be normalized.
inline bool is_within(std::string_view path, std::string_view directory) {
  return path.starts_with(directory) &&
         (path.size() == directory.size() || path[directory.size()] == '/');
}
/// Relative to `directory` if it is within that, and otherwise as it is.
inline std::string_view path_from(std::string_view directory, std::string_view path) {
  if (!is_within(path, directory)) return path;
  return path == directory ? "." : path.substr(directory.size() + 1);
}
/// Like `path_from`, but it climbs with `..` where it must. Both must be absolute and normalized.
std::string relative_path(std::string_view directory, std::string_view path);
bool has_wildcard(std::string_view path);

struct ArchiveMember {
  std::string_view archive;
  std::string_view member;
};
/// Splits `archive(member)`.
std::optional<ArchiveMember> as_archive_member(std::string_view name);

}  // namespace mk2ninja
