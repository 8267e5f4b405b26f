// Finds what decided that the makefiles were up to date, so that the check can watch it.
//
//     Makefile: Makefile.in ; ./config.status      The times of both files are watched.
//     version.mk: FORCE ; ./write-version          The check runs this rule on every build.
#pragma once

#include <vector>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

class Session;

struct MakefileRules {
  /// The targets that were brought up to date along with the makefiles.
  std::vector<Name> made;
  /// Some makefile has a rule that runs every time.
  bool always_run = false;
};

/// Also has the session's observer note the files that the rules looked at.
MakefileRules observe_makefile_rules(Session& session);

}  // namespace mk2ninja
