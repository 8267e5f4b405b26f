// The files that the recipes of a translation are known to make. An edge that fails asks for them.
#pragma once

#include "mk2ninja/exec/race_hint.h"
#include "mk2ninja/ninja/decisions.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/tree_info.h"

namespace mk2ninja {

/// Those that the text of a recipe shows it to write, or to make as directories.
Strings files_made_by(const RecipeEffects& effects);
NameList list_made_files(const Survey& survey, const NodeMap<Decision>& decisions);
/// Whether the default goals have a recipe that a compile could be waiting for without a word.
bool may_generate_for_compiles(const Survey& survey, const NodeMap<Decision>& decisions);

/// It reads the snapshot when it is first asked, and says no if it cannot.
RaceHint::IsMade made_files_in(const Layout& layout);

}  // namespace mk2ninja
