// Follows a path part by part, as the kernel would, for callers that must hear of each step.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// What the walk has come to.
enum class Waypoint : std::uint8_t { directory, link, dead_end };

struct WalkEnd {
  std::string path;          ///< Absolute, and free of links as far as the walk came.
  bool is_blocked = false;   ///< By a part that is no directory, or by a circle of links.
  bool was_visited = false;  ///< It is the last path that `visit` was given.
};

/// `directory` must be absolute and free of links.
WalkEnd walk_path(std::string_view directory, std::string_view path, bool follows_link,
                  const std::function<Waypoint(const std::string&)>& visit);

// Gives each file one name, so that an audit can tell when two recipes mean the same one.

/// Where a path led, and what was there.
struct ResolvedPath {
  std::string path;  ///< It is absolute and free of links, or empty for one of the kernel's files.
  FileState state;
};

/// Whether the path is that of a device, or lies in /proc or /sys.
bool is_kernels_file(std::string_view path);

/// Follows paths as the kernel would, and remembers the directories that it has come through. It
/// interns no name, so the tracer's thread may use it.
class PathResolver {
 public:
  using OnLink = std::function<void(const ResolvedPath&)>;

  /// `directory` must be absolute and free of links. `on_link` hears of each link on the way.
  ResolvedPath resolve(std::string_view directory, std::string_view path, bool follows_link = true,
                       const OnLink& on_link = {});
  /// Call when a directory has been removed or renamed.
  void forget_directories() { known_directories_.clear(); }

 private:
  std::unordered_map<std::string, FileState> known_directories_;
};

}  // namespace mk2ninja
