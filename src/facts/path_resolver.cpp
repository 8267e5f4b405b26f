#include "mk2ninja/facts/path_resolver.h"

#include <utility>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/path_walk.h"
#include "mk2ninja/os/kernel_files.h"

namespace mk2ninja {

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
