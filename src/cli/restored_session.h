// Sessions that start from the snapshot of a translated tree.
#pragma once

#include "edge_run.h"

namespace mk2ninja {

/// A session with the evaluation that the snapshot has. No effect is repeated.
Session& restore_makefiles(EdgeRun& run);
/// The same, but ready to build. It takes the makefiles for up to date, as the check has left them.
Session& restore_session(EdgeRun& run);

/// Builds these goals, or else those of the translation, as one call of make.
ExitCode run_goals(EdgeRun& run, const Strings& goals);
/// The same for goals and `NAME=value` words, with the variables that are new in the environment.
/// It reads the makefiles anew, and so needs no snapshot.
ExitCode run_call(EdgeRun& run, const Strings& words);

}  // namespace mk2ninja
