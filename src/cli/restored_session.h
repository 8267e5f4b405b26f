// Sessions that start from the snapshot of a translated tree.
#pragma once

#include "translated_tree.h"

namespace mk2ninja {

/// A session with the evaluation that the check has just vouched for. No effect is repeated.
Session& restore_session(Program& program, TranslatedTree& tree);

/// Builds these goals, or else those of the translation, as one call of make.
ExitCode run_goals(Program& program, TranslatedTree& tree, const Strings& goals);
/// The same for goals and `NAME=value` words, with the variables that are new in the environment.
/// It needs no snapshot.
ExitCode run_call(Program& program, TranslatedTree& tree, const Strings& words);

}  // namespace mk2ninja
