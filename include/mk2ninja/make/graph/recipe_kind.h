// Guesses at what a recipe is for. A wrong one changes how a build looks or how many jobs it runs,
// but not its result.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "mk2ninja/make/graph/recipe.h"

namespace mk2ninja {

enum class RecipeKind : std::uint8_t { other, compile, link, archive };

/// The last command that is of some kind decides. A phony target's recipe is always `other`.
RecipeKind kind_of_recipe(const Node& node, std::span<const Command> commands);
/// What a status line shows before the target's name: MAKE, CC, LINK or AR.
std::string_view label_for(RecipeKind kind);

/// Whether the recipe does something, like `install` or an undeclared `run`, and makes no file of
/// the target's name.
bool is_action(const Node& node, std::span<const Command> commands);

/// Whether the command starts a make or another build tool, and so shares the job slots.
bool calls_build_tool(const Command& command);
bool calls_compiler_in(const Command& command);

/// Whether the command is likely to prompt, or to read the build's input.
bool asks_for_input(const Command& command);

}  // namespace mk2ninja
