#include "mk2ninja/compdb/dry_run_script.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/command/recipe_effects.h"

namespace mk2ninja {
namespace {

/// Programs such as sdl2-config answer questions about an installed library. They are too many for
/// the table, so they are known by their names and by the questions that all of them take.
bool asks_for_flags(const Invocation& call) {
  const auto is_question = [](const std::string& word) {
    return is_word_of(word.substr(0, word.find('=')),
                      "--cflags --cppflags --cxxflags --include --includes --includedir --libs "
                      "--libdir --ldflags --static-libs --prefix --exec-prefix --version");
  };
  const std::string_view name = call.program();
  return is_in_usual_place(name) && (name.ends_with("-config") || name.ends_with("_config")) &&
         call.words.size() > 1 &&
         std::all_of(call.words.begin() + 1, call.words.end(), is_question);
}

using Role = ShellWord::Role;

bool writes_file(const ShellWord& word) {
  return (word.role == Role::overwritten || word.role == Role::appended) &&
         word.text != "/dev/null";
}

/// A loop may wait for something that a skipped command would have done.
bool may_loop_for_ever(const ShellCommand& command) {
  const ShellWord* program = command.program();
  const bool reads_lines = program != nullptr && program->text == "read";
  return std::ranges::any_of(command.words, [&](const ShellWord& word) {
    return word.role == Role::keyword &&
           (word.text == "until" || (word.text == "while" && !reads_lines));
  });
}

bool is_harmless_substitution(std::string_view substitution) {
  const std::string body = body_of_substitution(substitution);
  const ShellLine line = lex_shell_line(body);
  const auto is_safe = [](const ShellCommand& command) {
    return is_harmless(command) && !may_loop_for_ever(command) &&
           std::ranges::none_of(command.words, writes_file);
  };
  // Within double quotes, backticks take the backslash from a quote, so the body is another.
  const bool is_ambiguous = substitution.starts_with('`') && contains(body, "\\\"");
  return line.is_understood && !is_ambiguous && std::ranges::all_of(line.commands, is_safe) &&
         std::ranges::all_of(line.substitutions, is_harmless_substitution);
}

bool has_only_literal_arguments(std::string_view substitution) {
  const std::string body = body_of_substitution(substitution);
  const std::vector<ShellCommand> commands = lex_shell_line(body).commands;
  return std::ranges::all_of(commands, std::mem_fn(&ShellCommand::has_literal_arguments));
}

/// Returns whether any had to be skipped.
bool skip_substitutions(const std::vector<std::string_view>& substitutions, LineEdits& edits) {
  bool has_skipped = false;
  for (const std::string_view each : substitutions) {
    // A filter could turn an earlier unknown text into something that looks known.
    if (is_harmless_substitution(each) && (!has_skipped || has_only_literal_arguments(each))) {
      continue;
    }
    edits.replace(each, std::string(kUnknownText));
    has_skipped = true;
  }
  return has_skipped;
}

bool only_prints(const ShellCommand& command) {
  const Strings words = command.arguments();
  return is_one_of(words.front(), {"echo", "printf"}) && !has(words, "-v");
}

/// Turns the command into `true`. Its literal words go too, since the lines of one pattern rule
/// then often come out the same, and one shell answers for all of them.
void skip(const ShellCommand& command, LineEdits& edits) {
  edits.insert_before(command.program()->raw, "true ");
  for (const ShellWord& word : command.words) {
    if (word.role == Role::argument && word.is_literal) edits.replace(word.raw, "");
  }
}

}  // namespace

bool is_harmless(const ShellCommand& command) {
  const Invocation call = Invocation::of(command);
  if (call.words.empty()) return true;
  if (!call.wrappers.empty() || !command.program()->is_literal) return false;
  if (call.row == nullptr) return asks_for_flags(call);
  if (!call.row->has(kHarmless) || !call.is_understood() || !is_in_usual_place(call.program())) {
    return false;
  }
  if (call.row->operands == Operands::command) {
    return call.words.size() == 1 || call.has(Meaning::only_asks);
  }
  return !call.has(Meaning::output) && !call.has(Meaning::in_place) && !acts_unseen(call);
}

std::optional<DryRunScript> dry_run_script_of(std::string_view line, const Substitute& substitute) {
  const ShellLine lexed = lex_shell_line(line);
  if (!lexed.is_understood || std::ranges::any_of(lexed.commands, may_loop_for_ever)) {
    return std::nullopt;
  }
  DryRunScript script;
  LineEdits edits(line);
  Strings functions;
  for (const ShellCommand& command : lexed.commands) {
    for (const ShellWord& word : command.words) {
      if (writes_file(word)) edits.replace(word.raw, "/dev/null");
      if (word.role == Role::function_name) functions.push_back(word.text);
    }
    const ShellWord* program = command.program();
    if (program == nullptr || has(functions, program->text)) continue;
    if (is_harmless(command)) {
      if (only_prints(command) && !contains(line, '|')) skip(command, edits);
      continue;
    }
    if (substitute(command, edits)) {
      script.has_substitute = true;
      continue;
    }
    skip(command, edits);
    script.skips_program = true;
    script.skips_script |= is_one_of(program->text, {".", "source"});
  }
  script.skips_program |= skip_substitutions(lexed.substitutions, edits);
  script.text = edits.apply();
  return script;
}

ShellAnswer ask_shell(const Shell& shell, std::string_view script, Strings environment) {
  Pipe answer = make_pipe();
  const Descriptor errors = anonymous_file();
  const Started child =
      start_process({.arguments = shell.arguments_through_shell(
                         concat("exec 9>&1 >/dev/null </dev/null; ", script), false),
                     .environment = std::move(environment),
                     .output = answer.write.get(),
                     .errors = errors.get()});
  if (child.error != 0) return {.complained = true};
  answer.write = {};
  ShellAnswer result;
  read_all(answer.read.get(), result.text);
  answer.read = {};
  wait_for(child.pid);
  result.complained = state_of_open_file(errors.get()).stamp.size > 0;
  return result;
}

}  // namespace mk2ninja
