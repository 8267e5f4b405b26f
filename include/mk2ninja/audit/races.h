// Goes through the serial build, and finds each use of a file that could come out of turn.
//
//     all: gen.h a.o      The compile of a.o reads gen.h, and nothing says that it must wait.
#pragma once

#include "mk2ninja/audit/build_order.h"
#include "mk2ninja/audit/project_files.h"

namespace mk2ninja {

enum class Deed : std::uint8_t {
  writes,
  removes,
  makes_directory,
  reads,
  runs,
  looks,
  lists,
  needs_directory,
  judges,  ///< The make looks at the target's own file.
};

inline bool is_change(Deed deed) { return deed <= Deed::makes_directory; }

struct Race {
  struct Side {
    Actor actor;
    Deed deed = Deed::writes;
  };
  Side first;  ///< In the serial build.
  Side then;
  std::string_view path;
  BuildOrder::Meeting meeting;

  /// The first only clears up or checks, so that nothing should be made to depend on it.
  bool follows_idle_step = false;
};

/// Of several that write one file, each has a race only with the one before it.
std::vector<Race> find_races(BuildOrder& order, const ProjectFiles& project);

}  // namespace mk2ninja
