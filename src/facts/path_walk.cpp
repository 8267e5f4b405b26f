#include "mk2ninja/facts/path_walk.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

/// Removes the first part of a path, and the slashes before it.
std::string_view take_part(std::string_view& path) {
  path.remove_prefix(std::min(path.find_first_not_of('/'), path.size()));
  const std::string_view part = path.substr(0, path.find('/'));
  path.remove_prefix(part.size());
  return part;
}

/// The root is the empty text.
void go_up(std::string& path) { path.resize(std::min(path.rfind('/'), path.size())); }

}  // namespace

WalkEnd walk_path(std::string_view directory, std::string_view path, bool follows_link,
                  const std::function<Waypoint(const std::string&)>& visit) {
  constexpr int kMostLinks = 40;
  std::string here(path.starts_with('/') || directory == "/" ? "" : directory);
  std::string through_link;
  int links = 0;
  for (std::string_view part; !(part = take_part(path)).empty();) {
    if (part == "..") go_up(here);
    if (part == "." || part == "..") continue;
    here.append("/").append(part);
    const Waypoint waypoint = visit(here);
    if (waypoint == Waypoint::link && (follows_link || !path.empty())) {
      if (++links > kMostLinks) return {.path = here, .is_blocked = true};
      path = through_link = concat(link_target(here).value_or(""), path);
      go_up(here);
      if (path.starts_with('/')) here.clear();
    } else if (path.find_first_not_of('/') == kNotFound) {
      return {.path = std::move(here), .was_visited = true};
    } else if (waypoint == Waypoint::dead_end) {
      return {.path = concat(here, path), .is_blocked = true};
    }
  }
  return {.path = here.empty() ? "/" : here};
}

bool is_kernels_file(std::string_view path) {
  return is_in_kernel_folder(path) || (is_within(path, "/dev") && !is_within(path, "/dev/shm"));
}

ResolvedPath PathResolver::resolve(std::string_view directory, std::string_view path,
                                   bool follows_link, const OnLink& on_link) {
  FileState state;
  const auto visit = [this, &state, &on_link](const std::string& here) {
    // The links there would lead to our own descriptors, not to those of the traced process.
    if (is_kernels_file(here)) return Waypoint::directory;
    const auto known = known_directories_.find(here);
    state = known != known_directories_.end() ? known->second : state_of(here.c_str());
    if (state.is_link()) {
      if (on_link) on_link({here, state});
      return Waypoint::link;
    }
    if (!state.is_directory()) return Waypoint::dead_end;
    known_directories_.try_emplace(here, state);
    return Waypoint::directory;
  };
  // A reference fits into the function object, which then needs no allocation for each path.
  WalkEnd end = walk_path(directory, path, follows_link, std::cref(visit));
  if (end.is_blocked) return {normalize_path(end.path)};
  if (!end.was_visited) visit(end.path);
  return is_kernels_file(end.path) ? ResolvedPath{} : ResolvedPath{std::move(end.path), state};
}

}  // namespace mk2ninja
