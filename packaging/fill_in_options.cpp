// Usage: fill-in-options TEMPLATE OUTPUT
// Writes the lists of options into the man page or a completion, from the tables that --help shows.
#include <iostream>

#include "mk2ninja/cli/command_line.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

using Options = std::vector<OptionManual>;
using Argument = OptionManual::Argument;

/// `-f`, `--file`, `--makefile`
Strings spellings_of(const OptionManual& option) {
  Strings words;
  if (option.letter != 0) words.push_back({'-', option.letter});
  for (const std::string_view name : Words(option.names)) words.push_back(concat("--", name));
  return words;
}

std::string for_roff(std::string_view text) { return replace_all(text, "-", "\\-"); }

std::string man_page_list(const Options& options) {
  Strings lines;
  for (const OptionManual& option : options) {
    std::string argument = concat("=\\fI", option.placeholder, "\\fR");
    if (option.argument != Argument::required) argument = concat("[", argument, "]");
    Strings spellings = spellings_of(option);
    for (std::string& word : spellings) {
      const bool shows_argument = word.starts_with("--") && option.argument != Argument::none;
      word = concat("\\fB", for_roff(word), "\\fR", shows_argument ? argument : "");
    }
    std::string summary = concat(option.help, ".");
    summary.front() = static_cast<char>(std::toupper(summary.front()));
    lines.insert(lines.end(), {".TP", join(spellings, ", "), for_roff(summary)});
    if (!option.choices.empty()) {
      lines.push_back(concat("Values: ", replace_all(option.choices, " ", ", "), "."));
    }
    if (!option.details.empty()) lines.push_back(for_roff(option.details));
  }
  return join(lines, "\n");
}

/// One branch of a `case` for each option that takes an argument.
std::string bash_cases(const Options& options) {
  Strings lines;
  for (const OptionManual& option : options) {
    if (option.argument == Argument::none) continue;
    lines.push_back(concat("    ", join(spellings_of(option), " | "), ") kind=", option.placeholder,
                           " choices='", option.choices, "' is_required=",
                           option.argument == Argument::required ? "true" : "false", " ;;"));
  }
  return join(lines, "\n");
}

std::string zsh_action(const OptionManual& option) {
  if (option.placeholder == "DIR") return "_directories";
  if (option.placeholder == "FILE") return "_files";
  if (option.placeholder == "TARGET") return "_mk2ninja_targets";
  if (option.placeholder == "TOPICS") return concat("_sequence compadd - ", option.choices);
  return option.choices.empty() ? " " : concat("(", option.choices, ")");
}

/// The arguments of zsh's `_arguments`.
std::string zsh_specs(const Options& options) {
  Strings lines;
  for (const OptionManual& option : options) {
    const bool is_required = option.argument == Argument::required;
    const bool may_be_next_word = is_required || option.placeholder == "TARGET";
    for (const std::string& word : spellings_of(option)) {
      std::string spec = concat(is_required ? "*" : "", word);
      if (option.argument != Argument::none && word.starts_with("--")) {
        spec += may_be_next_word ? "=" : "=-";
      } else if (option.argument != Argument::none) {
        spec += may_be_next_word ? "+" : "-";
      }
      spec += concat("[", replace_all(option.help, ":", "\\:"), "]");
      if (option.argument != Argument::none) {
        spec += concat(is_required ? ":" : "::", option.placeholder, ":", zsh_action(option));
      }
      lines.push_back("    " + shell_quote(spec));
    }
  }
  return join(lines, "\n");
}

Options with_makes(Options options) {
  const Options makes = manual_of_make_options();
  options.insert(options.end(), makes.begin(), makes.end());
  return options;
}

void fill_in(const std::string& from, const std::string& to) {
  const FileContent file = read_file(from);
  if (file.error != 0) fail_to("read", from, file.error);
  const std::pair<std::string_view, std::string> lists[] = {
      {".\\\" OWN OPTIONS", man_page_list(manual_of_own_options(false))},
      {".\\\" MAKE'S OPTIONS", man_page_list(manual_of_make_options())},
      {"    # CASES OF ALL OPTIONS", bash_cases(with_makes(manual_of_own_options(false)))},
      {"    # OPTIONS OF MK2NINJA", zsh_specs(with_makes(manual_of_own_options(false)))},
      {"    # OPTIONS OF MAKE", zsh_specs(with_makes(manual_of_own_options(true)))},
  };
  std::string text = file.text;
  for (const auto& [mark, list] : lists) text = replace_all(text, mark, list);
  replace_file(to, text);
}

}  // namespace
}  // namespace mk2ninja

int main(int count, char** arguments) {
  try {
    if (count != 3) throw mk2ninja::Error("usage: fill-in-options TEMPLATE OUTPUT");
    mk2ninja::fill_in(arguments[1], arguments[2]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
