// Sessions that start from the snapshot of a translated tree.
#pragma once

#include "translated_tree.h"

namespace mk2ninja {

/// A session with the evaluation that the check has just vouched for. No effect is repeated.
Session& restore_session(Program& program, TranslatedTree& tree);

/// Makes these the goals, as if they had been given to make.
void set_goals(Session& session, const Strings& goals);

/// If Ninja was asked for a file under which targets inherit other variables than the manifest
/// assumes, builds this one target with the right ones. Its prerequisites must be up to date.
std::optional<ExitCode> build_for_unusual_goals(Program& program, TranslatedTree& tree,
                                                const std::string& target);

}  // namespace mk2ninja
