// Goes through the serial build, and finds each use of a file that could come out of turn.
//
//     all: gen.h a.o            The compile of a.o reads gen.h, and nothing says that it must wait.
//     gen.h: ; ./gen > $@       That is a race: `gen.h` writes the file first, and then `a.o` reads
//     a.o: a.c ; cc -c a.c      it.
#pragma once

#include "mk2ninja/audit/build_order.h"
#include "mk2ninja/audit/project_files.h"

namespace mk2ninja {

/// What an actor does with a file or a directory. Those that change it come first.
enum class Deed : std::uint8_t {
  writes,
  removes,
  sets,  ///< With `$(eval)`. The path is then a variable.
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
  Side first;  ///< The one that came first in the serial build.
  Side then;
  std::string_view path;
  BuildOrder::Meeting meeting;

  /// The first recipe runs every time and leaves no file, as `clean` does. A prerequisite on it
  /// would have it run too often, so the mend is a `.WAIT`.
  bool follows_idle_step = false;
};

/// If several recipes write one file, each has a race only with the one before it.
std::vector<Race> find_races(BuildOrder& order, const ProjectFiles& project);

}  // namespace mk2ninja
