// Writes make's options, for MAKEFLAGS and for --help.
#include "mk2ninja/base/words.h"
#include "mk2ninja/make/eval/options.h"
#include "option_table.h"

namespace mk2ninja {

namespace {

/// The argument of each occurrence of an option that is in effect; empty where it takes none.
Strings arguments_of(const OptionSpec& spec, const MakeOptions& options) {
  if (const auto* flag = std::get_if<bool MakeOptions::*>(&spec.field)) {
    return Strings(options.*(*flag) ? 1 : 0);
  }
  if (const auto* turn = std::get_if<OptionSpec::Turn>(&spec.field)) {
    return Strings((options.*(turn->toggle)).value == turn->value ? 1 : 0);
  }
  if (const auto* list = std::get_if<Strings MakeOptions::*>(&spec.field)) return options.*(*list);
  if (const auto* single = std::get_if<std::string MakeOptions::*>(&spec.field)) {
    return (options.*(*single)).empty() ? Strings{} : Strings{options.*(*single)};
  }
  if (spec.letter != 'j' || !options.jobs) return {};
  return {*options.jobs == 0 ? "" : std::to_string(*options.jobs)};
}

}  // namespace

std::string quote_flag(std::string_view word) {
  std::string quoted;
  for (const char c : word) {
    if (c == '$') quoted += '$';
    if (is_blank(c) || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted;
}

std::string format_flags(const MakeOptions& options) {
  std::string letters;
  std::string words;
  for (const OptionSpec& spec : option_table::kOptions) {
    if (!spec.inherited) continue;
    for (const std::string& argument : arguments_of(spec, options)) {
      if (spec.letter == 0) {
        words += concat(" --", first_word(spec.names), argument.empty() ? "" : "=",
                        quote_flag(argument));
      } else if (spec.argument == OptionSpec::Argument::none) {
        letters += spec.letter;
      } else {
        words += concat(" -", std::string_view(&spec.letter, 1), quote_flag(argument));
      }
    }
  }
  return letters + words;
}

Strings format_arguments(const MakeOptions& options) {
  Strings words;
  for (const OptionSpec& spec : option_table::kOptions) {
    for (const std::string& argument : arguments_of(spec, options)) {
      words.push_back(spec.names.empty() ? std::string{'-', spec.letter}
                                         : concat("--", first_word(spec.names),
                                                  argument.empty() ? "" : "=", argument));
    }
  }
  if (!options.assignments.empty() || !options.goals.empty()) words.emplace_back("--");
  words.insert(words.end(), options.assignments.begin(), options.assignments.end());
  words.insert(words.end(), options.goals.begin(), options.goals.end());
  return words;
}

std::string describe_options() {
  constexpr std::size_t kHelpColumn = 32;
  std::string text;
  for (const OptionSpec& spec : option_table::kOptions) {
    if (spec.help.empty()) continue;
    std::string line = spec.letter != 0 ? std::string{' ', ' ', '-', spec.letter} : "    ";
    if (!spec.names.empty()) {
      line += concat(spec.letter != 0 ? ", --" : "  --", first_word(spec.names));
    }
    if (spec.argument == OptionSpec::Argument::required) {
      line += concat("=", spec.placeholder);
    } else if (spec.argument != OptionSpec::Argument::none) {
      line += concat("[=", spec.placeholder, "]");
    }
    line.resize(std::max(kHelpColumn, line.size() + 1), ' ');
    text += concat(line, spec.help, "\n");
  }
  return text;
}

}  // namespace mk2ninja
