// What decided that the makefiles were up to date.
//
//     Makefile: Makefile.in ; ./config.status      The times of both files are watched.
//     version.mk: FORCE ; ./write-version          The check runs this rule on every build.
#pragma once

#include <vector>

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

struct MakefileRules {
  /// The targets that were brought up to date along with the makefiles.
  std::vector<Name> settled;
  /// Some makefile has a rule that runs every time.
  bool always_run = false;
};

/// Also has the session's observer note the files that the rules looked at.
MakefileRules observe_makefile_rules(Session& session);

}  // namespace mk2ninja
