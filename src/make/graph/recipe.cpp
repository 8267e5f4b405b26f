#include "mk2ninja/make/graph/recipe.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"

namespace mk2ninja {
namespace {

/// Removes `@`, `-` and `+` from the front of `text`, and notes them.
void take_prefixes(std::string_view& text, Command& command) {
  for (; !text.empty() && contains("@-+ \t", text[0]); text.remove_prefix(1)) {
    command.silent |= text[0] == '@';
    command.ignores_errors |= text[0] == '-';
    command.recursive |= text[0] == '+';
  }
}

/// What holds for every command that comes out of one written line.
Command flags_of(std::string_view written) {
  Command flags{.recursive = contains(written, "$(MAKE)") || contains(written, "${MAKE}")};
  flags.written = written;
  take_prefixes(written, flags);
  return flags;
}

void parse_lines(const Recipe& recipe, bool one_shell) {
  const auto add = [&](std::string_view line) {
    recipe.lines.push_back(
        std::make_unique<Expression>(join_continuations_in_references(line), find_function));
  };
  if (one_shell) return add(std::string_view(recipe.text).substr(0, recipe.text.size() - 1));
  LineReader reader(recipe.text);
  while (const auto line = reader.next()) add(*line);
}

void add_command(std::string_view text, Command command, std::vector<Command>& commands) {
  take_prefixes(text, command);
  std::string_view rest = trim_left(text);
  while (rest.starts_with("\\\n")) rest = trim_left(rest.substr(2));
  if (rest.empty()) return;
  command.text = text;
  commands.push_back(std::move(command));
}

std::string without_inner_prefixes(std::string_view script) {
  std::string result;
  LineReader reader(script);
  Command ignored;
  for (bool first = true; auto line = reader.next(); first = false) {
    if (!first) {
      take_prefixes(*line, ignored);
      result += '\n';
    }
    result += *line;
  }
  return result;
}

template <typename Test>
bool runs_program(std::string_view line, const Test& is_wanted) {
  const std::vector<ShellCommand> commands = lex_shell_line(line).commands;
  return std::ranges::any_of(commands, [&](const ShellCommand& each) {
    return is_wanted(file_part(Invocation::of(each).program()));
  });
}

RecipeKind kind_of_command(const ShellCommand& command) {
  Invocation call = Invocation::of(command);
  const std::string_view program = file_part(call.program());
  if (guess::is_archiver(program)) return RecipeKind::archive;
  if (guess::is_linker(program) || std::ranges::any_of(call.words, guess::asks_for_link)) {
    return RecipeKind::link;
  }
  const std::optional<Invocation> compiler = compiler_call_in(std::move(call), Recognition::strict);
  if (!compiler || compiler->has(Meaning::only_preprocesses)) return RecipeKind::other;
  return stops_before_linking(*compiler) ? RecipeKind::compile : RecipeKind::link;
}

}  // namespace

InRecipe::InRecipe(Evaluator& evaluator, const Scope* scope, AutomaticVariables& automatics,
                   Location line)
    : evaluator_(evaluator), saved_(evaluator.context) {
  evaluator.context.scope = scope;
  evaluator.context.automatic = &automatics;
  evaluator.context.line = line;
  evaluator.context.definition = {};
}

ExpandedRecipe expand_recipe(Evaluator& evaluator, const Recipe& recipe) {
  const bool one_shell = evaluator.database.modes.one_shell;
  if (recipe.lines.empty()) parse_lines(recipe, one_shell);
  ExpandedRecipe expanded;
  std::string text;
  for (std::size_t i = 0; i < recipe.lines.size(); ++i) {
    Command flags = flags_of(recipe.lines[i]->text());
    evaluator.context.line = flags.location =
        recipe.location ? recipe.location.plus(i) : Location{};
    text.clear();
    evaluator.expand(recipe.lines[i]->terms(), text);
    expanded.all_recursive &=
        flags.recursive || flags_of(text.substr(0, text.find_first_not_of("@-+ \t"))).recursive;
    if (one_shell) {
      add_command(text, flags, expanded.commands);
      continue;
    }
    LineReader reader(text);
    while (const auto line = reader.next()) add_command(*line, flags, expanded.commands);
  }
  if (expanded.commands.empty()) return expanded;
  expanded.shell = Shell::current(evaluator);
  if (one_shell && expanded.shell.is_bourne_like()) {
    expanded.commands.front().text = without_inner_prefixes(expanded.commands.front().text);
  }
  return expanded;
}

Strings arguments_of(const Command& command, const Shell& shell, const Modes& modes) {
  const bool is_script = modes.one_shell && contains(command.text, '\n');
  return is_script ? shell.arguments_through_shell(command.text, command.ignores_errors)
                   : shell.arguments(command.text, command.ignores_errors);
}

bool may_fail(const Command& command, const Node& node, const Evaluator& evaluator) {
  return command.ignores_errors || node.marks.ignores_errors ||
         evaluator.database.modes.ignore_errors || evaluator.options.ignore_errors;
}

bool is_silent(const Command& command, const Node& node, const Evaluator& evaluator) {
  return command.silent || node.marks.silent || evaluator.database.modes.silent ||
         evaluator.options.silent.is_on();
}

std::string shown_text(const Command& command, const Node& node, const Evaluator& evaluator,
                       const PrivateValues& private_values) {
  return is_silent(command, node, evaluator) ? private_values.mask(command.text, command.written)
                                             : command.text;
}

bool has_recursive_line(const Recipe& recipe) {
  LineReader reader(recipe.text);
  while (const auto line = reader.next()) {
    if (flags_of(*line).recursive) return true;
  }
  return false;
}

std::vector<std::string_view> lines_of(std::span<const Command> commands) {
  std::vector<std::string_view> lines;
  lines.reserve(commands.size());
  for (const Command& command : commands) lines.emplace_back(command.text);
  return lines;
}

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
  return suffix_of(file).empty() && std::ranges::none_of(commands, names_target) &&
         kind_of_recipe(node, commands) == RecipeKind::other;
}

bool calls_build_tool(const Command& command) {
  return command.recursive || (guess::mentions_build_tool(command.text) &&
                               runs_program(command.text, guess::is_build_tool));
}

bool calls_compiler_in(const Command& command) {
  const std::vector<ShellCommand> commands = lex_shell_line(command.text).commands;
  return std::ranges::any_of(commands, [](const ShellCommand& each) {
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
