// Prints what the table of programs claims of each line of shell that it is given. tool-test
// compares that with what the real tools do.
//
//     describe-command 'cp a d/'      understood known - read:a replace:d/a
#include <iostream>

#include "mk2ninja/command/recipe_effects.h"
#include "mk2ninja/compdb/dry_run_script.h"

namespace {

using namespace mk2ninja;

std::string_view word_for(FileUse use) {
  if (use == FileUse::replace) return "replace";
  if (use == FileUse::ensure_directory || use == FileUse::make_directory) return "directory";
  return changes_file(use) ? "alter" : "read";
}

void describe(std::string_view line) {
  const std::vector<ShellCommand> commands = lex_shell_line(line).commands;
  const bool is_one = commands.size() == 1;
  const RecipeEffects effects = RecipeEffects::of({{line}});
  std::cout << (!is_one || Invocation::of(commands.front()).is_understood() ? "understood" : "-")
            << (effects.runs_unknown_program ? " -" : " known")
            << (is_one && is_harmless(commands.front()) ? " harmless" : " -");
  for (const auto& [use, path] : effects.files) std::cout << ' ' << word_for(use) << ':' << path;
  std::cout << '\n';
}

}  // namespace

int main(int count, char** lines) {
  for (int i = 1; i < count; ++i) describe(lines[i]);
}
