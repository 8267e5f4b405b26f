#include "mk2ninja/ninja/native_command.h"

#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/syntax/shell_words.h"

namespace mk2ninja {

namespace {

/// The kernel allows 128 KiB in one argument, and Ninja passes the command as one.
constexpr std::size_t kLongestCommand = 100'000;

// `.DELETE_ON_ERROR` removes a target only if the recipe has changed it.
constexpr std::string_view kDeleteOnError = R"(recipe_starts() { : >"$recipe_marker"; }
recipe_ends() {
  recipe_status=$?
  for recipe_target; do
    if [ "$recipe_status" != 0 ] && [ -f "$recipe_target" ] && ! [ "$recipe_marker" -nt "$recipe_target" ]; then
      printf "*** Deleting file '%s'\n" "$recipe_target" >&2
      rm -f -- "$recipe_target"
    fi
  done
  rm -f "$recipe_marker"
  return "$recipe_status"
}
)";

// In `ninja clean all`, Ninja decides what `all` needs before `clean` has run.
constexpr std::string_view kWarnOfLaterGoals = R"sh(warn_of_later_goals() {
  case " $(tr '\0' ' ' 2>/dev/null </proc/$PPID/cmdline)" in *" $1 "[!-]*)
    echo "warning: Ninja judged the later goals before '$1' ran; run it again to build them" >&2
  esac
}
)sh";

// Succeeds if the executor has made the target. Most runs of Ninja name no goal, and need not ask.
constexpr std::string_view kMadeForUnusualGoal = R"sh(made_for_unusual_goal() {
  read -r ninja_call </proc/$PPID/cmdline
  case $ninja_call in *ninja|*ninja-j[0-9]|*ninja-j[0-9][0-9]) return 1 ;; esac
  EXECUTOR unusual "$1"
  case $? in 0) return 0 ;; 1) return 1 ;; *) exit 2 ;; esac
}
)sh";

std::string export_statement(const std::string& name, const std::optional<std::string>& value) {
  if (!is_identifier(name)) return ":";
  return value ? concat("export ", name, "=", shell_quote(*value)) : concat("unset ", name);
}

std::string quote_all(const Strings& words) {
  std::string text;
  for (const std::string& word : words) {
    text.append(text.empty() ? "" : " ").append(shell_quote(word));
  }
  return text;
}

/// Removes backslash-newline pairs where the shell would, so that most commands fit on one line.
std::string join_lines(const std::string& command) {
  if (!contains(command, '\n') || contains(command, '#') || contains(command, "<<")) return command;
  const bool may_nest_quotes =
      contains(command, '\'') && (contains(command, '`') || contains(command, "$("));
  std::string joined;
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char c = command[at];
    if (c == '\\' && quote != '\'' && at + 1 < command.size()) {
      if (command[++at] != '\n') {
        joined.append(command, at - 1, 2);
      } else if (quote != 0 && may_nest_quotes) {
        return command;
      }
      continue;
    }
    if (c == quote) {
      quote = 0;
    } else if (quote == 0 && (c == '\'' || c == '"')) {
      quote = c;
    }
    joined += c;
  }
  return joined;
}

/// A command that make starts directly, written so that a shell starts the same.
std::string as_simple_command(const Strings& words, std::string_view written) {
  // The shell's own echo treats backslashes and options differently from the program.
  const auto is_odd = [](const std::string& word) {
    return contains(word, '\\') || word.starts_with('-');
  };
  const bool needs_program = is_one_of(words.front(), {"echo", "printf"}) &&
                             std::any_of(words.begin(), words.end(), is_odd);
  const std::string_view launcher =
      needs_program || is_one_of(words.front(), {"pwd", "kill"}) ? "env " : "";
  return contains(written, '\\') ? concat(launcher, quote_all(words))
                                 : concat(launcher, trim(written));
}

}  // namespace

NativeCommands::NativeCommands(Lowering& lowering, const Layout& layout, const Settings& settings,
                               Parts& parts)
    : lowering_(lowering), settings_(settings), parts_(parts) {
  EnvironmentChanges environment = lowering.foresight.common_environment();
  for (const auto& [name, value] : settings.environment) {
    if (value) environment.try_emplace(name, value);
  }
  for (const auto& [name, value] : environment) {
    prologue_text_ += export_statement(name, value) + "\n";
  }
  prologue_text_ += kWarnOfLaterGoals;
  if (!lowering.unusual_goals.empty()) {
    prologue_text_ +=
        replace_all(kMadeForUnusualGoal, "EXECUTOR",
                    concat(shell_quote(program_path()), executor_arguments(layout, settings)));
  }
  if (lowering.session.database.modes.delete_on_error) {
    prologue_text_ +=
        concat("recipe_marker=", shell_quote(layout.file("started-")), "$$\n", kDeleteOnError);
  }
}

std::string NativeCommands::of(const Node& node, const Decision& decision, Name output) {
  if (decision.foreseen.recipe.commands.empty()) return ":";
  if (prologue_.empty()) prologue_ = concat(". ", parts_.script(prologue_text_), "; ");
  Strings doomed;
  const bool compiler_cleans_up =
      decision.is_plain_compile(node) &&
      !contains(decision.foreseen.recipe.commands.back().text, ';') &&
      contains(decision.foreseen.recipe.commands.back().text, decision.compiles.front().source);
  if (lowering_.session.database.modes.delete_on_error && !compiler_cleans_up) {
    if (!node.marks.precious && !node.marks.phony) doomed.push_back(node.name.str());
    for (const Node* sibling : node.siblings) {
      if (!sibling->marks.precious && !sibling->marks.phony) doomed.push_back(sibling->name.str());
    }
  }
  std::string command = lines_of(node, decision.foreseen,
                                 doomed.empty() && !decision.depfile && !decision.looks_at_goals);
  command = extra_exports(*decision.foreseen.environment) + command;
  if (decision.looks_at_goals) {
    command = concat("made_for_unusual_goal ", shell_quote(escape_line_breaks(node.name.text())),
                     " || { ", command, "; }");
  }
  if (decision.depfile) {
    const std::string names = concat(" -f -- ", shell_quote(decision.depfile.text()), " ",
                                     shell_quote(concat(output.text(), kPrivateDepfileSuffix)));
    command += concat(" && { ln", names, " 2>/dev/null || cp", names, " 2>/dev/null || :; }");
  }
  if (!doomed.empty()) {
    command = concat("recipe_starts; ", command, "; recipe_ends ", quote_all(doomed));
  }
  if (node.marks.phony && contains(node.name.text(), "clean")) {
    command = concat("warn_of_later_goals ", shell_quote(node.name.text()), "; ", command);
  }
  command = concat(prologue_, command);
  const bool fits = command.size() <= kLongestCommand && command.find_first_of("\r\n") == kNotFound;
  return fits ? command : concat(". ", parts_.script(command + "\n"));
}

std::string NativeCommands::lines_of(const Node& node, const Foreseen& foreseen, bool alone) const {
  const Session& session = lowering_.session;
  const Shell& shell = foreseen.recipe.shell;
  const bool ignores_all = node.marks.ignores_errors || session.database.modes.ignore_errors ||
                           session.options.ignore_errors;
  Strings lines;
  for (const Command& command : foreseen.recipe.commands) {
    const bool ignored = ignores_all || command.ignores_errors;
    const auto words = shell.is_default() ? split_simple_command(command.text) : std::nullopt;
    const std::string text =
        words || !shell.is_bourne_like() ? command.text : join_lines(command.text);
    std::string line;
    if (words) {
      line = words->empty() ? ":" : as_simple_command(*words, text);
    } else if (!shell.is_default() || shell.flags != "-c") {
      line = quote_all(shell.arguments_through_shell(text, command.ignores_errors));
    } else {
      // A subshell is as good as a new shell, and `eval` keeps comments and stray quotes inside it.
      line = alone && !ignored && foreseen.recipe.commands.size() == 1
                 ? text
                 : concat("(eval ", shell_quote(text), ")");
    }
    lines.push_back(ignored ? concat("{ ", line, " || :; }") : line);
  }
  return join(lines, " && ");
}

std::string NativeCommands::extra_exports(const EnvironmentChanges& environment) const {
  const EnvironmentChanges& common = lowering_.foresight.common_environment();
  std::string text;
  if (&environment == &common) return text;
  for (const auto& [name, value] : environment) {
    const auto usual = common.find(name);
    if (usual == common.end() || usual->second != value) {
      text += export_statement(name, value) + "; ";
    }
  }
  for (const auto& [name, value] : common) {
    if (environment.contains(name)) continue;
    const auto saved = settings_.environment.find(name);
    text += export_statement(name,
                             saved != settings_.environment.end() ? saved->second : std::nullopt) +
            "; ";
  }
  return text;
}

}  // namespace mk2ninja
