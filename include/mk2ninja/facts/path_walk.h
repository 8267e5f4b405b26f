// Follows a path part by part, as the kernel would, for callers that must hear of each step.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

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

}  // namespace mk2ninja
