#include "mk2ninja/ninja/lower/direct_compile.h"

#include "mk2ninja/base/words.h"
#include "mk2ninja/command/real_program.h"
#include "mk2ninja/command/shell_words.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

namespace {

/// A line of known tools, written so that it can share a shell with the compile. Nothing if it
/// might disturb that shell, or outlive it.
std::optional<std::string> as_shared_line(const std::string& text) {
  const bool is_tame = text.find_first_of("$`\\\n") == kNotFound && !contains(text, "exec") &&
                       !contains(text, "exit") && !contains(replace_all(text, "&&", ""), '&');
  if (!is_tame) return std::nullopt;
  const std::optional<Strings> words = split_simple_command(text);
  if (!words) return concat("eval ", shell_quote(text));
  // Make starts the program `echo`, which has other options than the shell's own.
  const bool needs_program = text.starts_with("echo -");
  return concat(needs_program ? "env " : "", words->empty() ? ":" : text);
}

}  // namespace

std::optional<DirectCompile> DirectCompiles::of(const Node& node, const ForeseenRecipe& foreseen) {
  const ExpandedRecipe& recipe = foreseen.recipe;
  // An unknown option may do anything. With modules, the depfile has rules that Ninja cannot parse.
  if (!foreseen.is_plain_compile(node) || foreseen.effects.runs_unknown_program ||
      !node.siblings.empty() || !recipe.shell.is_default() || recipe.shell.flags != "-c") {
    return std::nullopt;
  }
  DirectCompile direct{.compile = std::string(trim(recipe.commands.back().text))};
  std::string_view words = direct.compile;
  if (!is_one_plain_command(words) ||
      !is_real_compiler(std::string(take_word(words)), *foreseen.environment)) {
    return std::nullopt;
  }
  const std::span<const Command> before =
      std::span(recipe.commands).first(recipe.commands.size() - 1);
  // Whatever wrote the target before the compiler did would need the runner's care.
  if (!before.empty() && RecipeEffects::of(lines_of(before)).may_change_files()) {
    return std::nullopt;
  }
  for (const Command& command : before) {
    const std::optional<std::string> line = as_shared_line(std::string(trim(command.text)));
    if (!line) return std::nullopt;
    direct.before += concat(*line, " && ");
  }
  return direct;
}

bool DirectCompiles::is_real_compiler(const std::string& name, const EnvironmentChanges& exported) {
  const auto own_path = exported.find("PATH");
  const std::string search_path = own_path != exported.end()
                                      ? own_path->second.value_or("")
                                      : std::string(environment_.get("PATH"));
  const auto [entry, added] = known_.try_emplace(concat(name, "\n", search_path));
  if (added) entry->second = is_gcc_or_clang(find_program(name, search_path).value_or(""));
  return entry->second;
}

}  // namespace mk2ninja
