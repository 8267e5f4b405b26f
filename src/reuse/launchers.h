// The programs that stand before a compiler, to cache its work or to send that elsewhere.
//
// A launcher is trusted to give what its compiler would. What it does to get there is housekeeping,
// and no part of a step: its cache, counters and locks, the clock, random names and its servers.
// All else counts as for any tool: its settings, the sources and the output, and what it starts.
#pragma once

#include <string_view>

#include "mk2ninja/base/pattern.h"

namespace mk2ninja {

struct Launcher {
  /// Looks up the name of the program's real file.
  static const Launcher* named(std::string_view file_name);

  /// Whether the call launches a compiler, as `ccache cc` does and `ccache --show-stats` does not.
  bool launches(const Strings& arguments) const;
  /// Whether it keeps house under this name. The path must be absolute and normalized.
  bool owns(const std::string& path) const;

  std::string_view name;
  /// They are known by their own names, since many settings can move their folders.
  RegexSet own_files;
  RegexSet own_directories;
  bool has_default_compiler = false;
  /// False if such a server may read the headers, which no trace would then show.
  bool may_ask_local_server = false;
};

}  // namespace mk2ninja
