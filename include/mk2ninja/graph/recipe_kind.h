// Guesses at what a recipe is for. A wrong one changes how a build looks or how many jobs it runs,
// but not its result.
#pragma once

#include <span>
#include <string_view>

#include "mk2ninja/graph/recipe.h"

namespace mk2ninja {

/// For a recipe that is neither a compile, nor a link, nor an archiver's call.
inline constexpr std::string_view kPlainLabel = "MAKE";

/// CC, LINK, AR or the plain one.
std::string_view label_of(const Node& node, std::span<const Command> commands);

/// Whether the recipe does something, like `install` or an undeclared `run`, and makes no file of
/// the target's name.
bool is_action(const Node& node, std::span<const Command> commands);

/// Whether the command starts a make or a Ninja, and so shares the job slots.
bool calls_build_tool(const Command& command);
bool calls_compiler_in(const Command& command);

/// Whether the command is likely to prompt, or to read the build's input.
bool asks_for_input(const Command& command);

}  // namespace mk2ninja
