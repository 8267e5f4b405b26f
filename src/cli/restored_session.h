// Sessions that start from the snapshot of a translated tree.
#pragma once

#include "translated_tree.h"

namespace mk2ninja {

/// A session with the evaluation that the check has just vouched for. No effect is repeated.
Session& restore_session(Program& program, TranslatedTree& tree);

enum class Makefiles { restore_if_possible, read_anew };
/// Builds these goals, or else those of the translation, as one call of make.
ExitCode run_goals(Program& program, TranslatedTree& tree, const Strings& goals,
                   Makefiles makefiles = Makefiles::restore_if_possible);

/// If Ninja was asked for a file under which targets inherit other variables than the manifest
/// assumes, builds this one target with the right ones. Its prerequisites must be up to date.
std::optional<ExitCode> build_for_unusual_goals(Program& program, TranslatedTree& tree,
                                                const std::string& target);

}  // namespace mk2ninja
