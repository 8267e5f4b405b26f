// What a recipe's text suggests that it does to the tree.
#pragma once

#include <string_view>

#include "mk2ninja/graph/recipe.h"

namespace mk2ninja {

/// False only if all that it does is to print, wait and make directories.
bool may_change_files(const ExpandedRecipe& recipe);

enum class DirectoryUse {
  unknown,
  tolerant,   ///< It makes the directory if need be, as `mkdir -p` does.
  exclusive,  ///< It would go wrong if the directory were already there.
};
/// How the recipe treats the directories that lead to `target`.
DirectoryUse directory_use(const ExpandedRecipe& recipe, std::string_view target);

}  // namespace mk2ninja
