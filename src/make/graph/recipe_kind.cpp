#include "mk2ninja/make/graph/recipe_kind.h"

#include <algorithm>
#include <utility>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/find_compiler.h"

namespace mk2ninja {

namespace {

template <typename Test>
bool runs_program(std::string_view line, const Test& is_wanted) {
  const std::vector<ShellCommand> commands = lex_shell_line(line).commands;
  return std::any_of(commands.begin(), commands.end(), [&](const ShellCommand& each) {
    return is_wanted(file_part(Invocation::of(each).program()));
  });
}

RecipeKind kind_of_command(const ShellCommand& command) {
  Invocation call = Invocation::of(command);
  const std::string_view program = file_part(call.program());
  if (guess::is_archiver(program)) return RecipeKind::archive;
  if (guess::is_linker(program) ||
      std::any_of(call.words.begin(), call.words.end(), guess::asks_for_link)) {
    return RecipeKind::link;
  }
  const std::optional<Invocation> compiler = compiler_call_in(std::move(call), Recognition::strict);
  if (!compiler || compiler->has(Meaning::only_preprocesses)) return RecipeKind::other;
  return stops_before_linking(*compiler) ? RecipeKind::compile : RecipeKind::link;
}

}  // namespace

RecipeKind kind_of_recipe(const Node& node, std::span<const Command> commands) {
  RecipeKind kind = RecipeKind::other;
  if (node.marks.phony) return kind;
  for (const Command& line : commands) {
    for (const ShellCommand& command : lex_shell_line(line.text).commands) {
      // An object stays a compile, whatever its recipe does afterwards.
      if (kind == RecipeKind::compile && guess::is_object_file(node.name.text())) return kind;
      const RecipeKind own = kind_of_command(command);
      if (own != RecipeKind::other) kind = own;
    }
  }
  return kind;
}

std::string_view label_for(RecipeKind kind) {
  switch (kind) {
    case RecipeKind::compile:
      return "CC";
    case RecipeKind::link:
      return "LINK";
    case RecipeKind::archive:
      return "AR";
    case RecipeKind::other:
      break;
  }
  return "MAKE";
}

bool is_action(const Node& node, std::span<const Command> commands) {
  const std::string_view file = file_part(node.name.text());
  const auto names_target = [file](const Command& command) {
    return contains(command.written, "$@") || contains(command.written, "$(@") ||
           contains(command.text, concat("> ", file)) || contains(command.text, concat(">", file));
  };
  if (node.marks.phony) return true;
  return suffix_of(file).empty() && std::none_of(commands.begin(), commands.end(), names_target) &&
         kind_of_recipe(node, commands) == RecipeKind::other;
}

bool calls_build_tool(const Command& command) {
  return command.recursive || (guess::mentions_build_tool(command.text) &&
                               runs_program(command.text, guess::is_build_tool));
}

bool calls_compiler_in(const Command& command) {
  const std::vector<ShellCommand> commands = lex_shell_line(command.text).commands;
  return std::any_of(commands.begin(), commands.end(), [](const ShellCommand& each) {
    return find_compiler(Invocation::of(each), Recognition::strict) != kNotFound;
  });
}

bool asks_for_input(const Command& command) {
  const std::string_view text = command.text;
  if (contains(text, "/dev/tty")) return true;
  if (!guess::mentions_prompting_program(text)) return false;
  const bool has_own_input = contains(replace_all(text, "||", ""), '|') || contains(text, '<');
  return runs_program(text, [has_own_input](std::string_view program) {
    return guess::may_prompt(program) && !(program == "read" && has_own_input);
  });
}

}  // namespace mk2ninja
