#include "mk2ninja/make/eval/shell.h"

#include "exports.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/eval/assignment.h"

namespace mk2ninja {

namespace {

/// A newline does not end a command here. It is part of a word if no shell is needed, and otherwise
/// it is dropped.
Strings arguments_for_function(const Shell& shell, std::string_view command, bool one_shell) {
  if (one_shell || !contains(command, '\n')) return shell.arguments(command, false);
  if (auto words = shell.is_default() ? split_simple_command(command, true) : std::nullopt) {
    return std::move(*words);
  }
  std::string joined;
  for (std::size_t at = 0; at < command.size(); ++at) {
    if (command[at] != '\n' || (at > 0 && command[at - 1] == '\\')) joined += command[at];
  }
  return shell.arguments_through_shell(joined, false);
}

void perform_with_exports(Evaluator& evaluator, Effect& call) {
  const ScopedValue exporting(evaluator.exports_to_shell, true);
  if (evaluator.exported_shells != nullptr) return evaluator.exported_shells->perform(call);
  call.environment = exported_variables(evaluator);
  evaluator.observer.perform(call);
}

}  // namespace

Shell Shell::current(Evaluator& evaluator) {
  Shell shell{evaluator.value_of(evaluator.names.shell),
              evaluator.value_of(evaluator.names.shell_flags)};
  const Variable* flags = evaluator.find(evaluator.names.shell_flags);
  shell.lenient_flags = flags != nullptr && flags->origin == Origin::builtin ? "-c" : shell.flags;
  shell.has_odd_separators = !trim(evaluator.value_of(evaluator.names.ifs)).empty();
  return shell;
}

bool Shell::is_default() const {
  return program == "/bin/sh" && (flags == "-c" || flags == "-ec") && !has_odd_separators;
}

bool Shell::is_bourne_like() const {
  return is_one_of(file_part(program), {"sh", "bash", "ksh", "rksh", "zsh", "ash", "dash"});
}

Strings Shell::arguments_through_shell(std::string_view command, bool ignores_errors) const {
  Strings words;
  for (const std::string_view word : Words(program)) words.emplace_back(word);
  for (Strings& part : sketch_commands(ignores_errors ? lenient_flags : flags)) {
    words.insert(words.end(), part.begin(), part.end());
  }
  words.emplace_back(command);
  return words;
}

Strings Shell::arguments(std::string_view command, bool ignores_errors) const {
  while (!command.empty() && is_blank(command[0])) command.remove_prefix(1);
  if (command.empty()) return {};
  if (is_default()) {
    if (auto words = split_simple_command(command)) return std::move(*words);
  }
  return arguments_through_shell(command, ignores_errors);
}

std::string run_shell(Evaluator& evaluator, std::string_view command, TrailingNewlines trailing) {
  Effect effect{.kind = Effect::Kind::shell,
                .location = evaluator.context.line,
                .subject = std::string(command)};
  effect.arguments = arguments_for_function(Shell::current(evaluator), command,
                                            evaluator.database.modes.one_shell);
  if (effect.arguments.empty()) return {};
  perform_with_exports(evaluator, effect);
  evaluator.check_size(effect.output.size());
  define_global(evaluator, evaluator.names.shell_status, std::to_string(effect.status),
                Origin::override_directive, Flavor::simple);

  std::string text = replace_all(
      std::string_view(effect.output).substr(0, effect.output.find('\0')), "\r\n", "\n");
  while (text.ends_with('\n')) {
    text.pop_back();
    if (trailing == TrailingNewlines::drop_one) break;
  }
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text;
}

}  // namespace mk2ninja
