// Reads make's options in all of getopt's spellings, and writes them for MAKEFLAGS.
#include "mk2ninja/make/eval/options.h"

#include "mk2ninja/make/syntax/statement.h"
#include "option_table.h"

namespace mk2ninja {
namespace {

using Argument = OptionSpec::Argument;
using option_table::kOptions;

const OptionSpec* find_letter(char letter) {
  for (const OptionSpec& spec : kOptions) {
    if (spec.letter == letter) return &spec;
  }
  return nullptr;
}

/// The options that `name` names or abbreviates.
std::vector<const OptionSpec*> find_long(std::string_view name) {
  std::vector<const OptionSpec*> found;
  for (const OptionSpec& spec : kOptions) {
    for (const std::string_view known : Words(spec.names)) {
      if (known == name) return {&spec};
      if (known.starts_with(name) && !has(found, &spec)) found.push_back(&spec);
    }
  }
  return found;
}

bool looks_like_number(std::string_view word, bool fractional) {
  if (fractional) return !word.empty() && (is_digit(word[0]) || word[0] == '.');
  return !word.empty() && std::ranges::all_of(word, is_digit);
}

class OptionParser {
 public:
  OptionParser(const Strings& words, OptionSource source, MakeOptions& options)
      : words_(words), source_(source), options_(options) {}

  void parse() {
    bool options_ended = false;
    while (next_ < words_.size()) {
      const std::string_view word = words_[next_++];
      if (options_ended || word.size() < 2 || word[0] != '-') {
        operand(word);
      } else if (word == "--") {
        options_ended = true;
      } else if (word.starts_with("--")) {
        long_option(word.substr(2));
      } else {
        letters(word.substr(1));
      }
    }
  }

 private:
  using Value = std::optional<std::string_view>;

  void complain(const std::string& message) const {
    if (source_ == OptionSource::command_line) throw UsageError(message);
  }

  void operand(std::string_view word) {
    if (parse_assignment(word)) {
      options_.assignments.emplace_back(word);
    } else if (source_ == OptionSource::command_line && word != "-") {
      if (word.empty()) throw Error("empty string invalid as file name");
      options_.goals.emplace_back(word);
    }
  }

  void long_option(std::string_view text) {
    const std::string_view name = text.substr(0, text.find('='));
    const auto found = find_long(name);
    if (found.empty()) return complain(concat("unrecognized option '--", text, "'"));
    if (found.size() > 1) return complain(concat("option '--", name, "' is ambiguous"));
    const OptionSpec& spec = *found.front();
    if (name.size() < text.size()) {
      if (spec.argument != Argument::none) return store(spec, text.substr(name.size() + 1));
      return complain(concat("option '--", name, "' doesn't allow an argument"));
    }
    const Value value = following_argument(spec);
    if (value || spec.argument != Argument::required) return store(spec, value);
    complain(concat("option '--", name, "' requires an argument"));
  }

  void letters(std::string_view text) {
    for (; !text.empty(); text.remove_prefix(1)) {
      const OptionSpec* spec = find_letter(text[0]);
      if (spec == nullptr) {
        complain(concat("invalid option -- '", text.substr(0, 1), "'"));
      } else if (spec->argument == Argument::none) {
        store(*spec, {});
      } else {
        const Value value = text.size() > 1 ? text.substr(1) : following_argument(*spec);
        if (value || spec->argument != Argument::required) return store(*spec, value);
        return complain(concat("option requires an argument -- '", text, "'"));
      }
    }
  }

  Value following_argument(const OptionSpec& spec) {
    if (next_ == words_.size()) return std::nullopt;
    const bool taken = spec.argument == Argument::required ||
                       (spec.argument == Argument::optional_number &&
                        looks_like_number(words_[next_], spec.letter == 'l'));
    return taken ? Value(words_[next_++]) : std::nullopt;
  }

  void store(const OptionSpec& spec, Value value) {
    const bool allowed = spec.inherited || spec.letter == 'E' || spec.names == "jobserver-style";
    if (source_ != OptionSource::command_line && !allowed) return;
    if (value && value->empty() && spec.argument != Argument::optional_number) {
      const std::string name =
          spec.letter != 0 ? std::string{'-', spec.letter} : concat("--", first_word(spec.names));
      return complain(concat("the '", name, "' option requires a non-empty string argument"));
    }
    const std::string_view text = value.value_or(spec.if_omitted);
    if (const auto* flag = std::get_if<bool MakeOptions::*>(&spec.field)) {
      options_.*(*flag) = true;
    } else if (const auto* turn = std::get_if<OptionSpec::Turn>(&spec.field)) {
      Toggle& toggle = options_.*(turn->toggle);
      const bool by_caller = source_ != OptionSource::makefile;
      if (by_caller || !toggle.set_by_caller) toggle = {turn->value, by_caller};
    } else if (const auto* list = std::get_if<Strings MakeOptions::*>(&spec.field)) {
      Strings& items = options_.*(*list);
      const bool may_repeat = spec.letter == 'f' || spec.letter == 'C';
      if (may_repeat || !has(items, text)) items.emplace_back(text);
    } else if (const auto* single = std::get_if<std::string MakeOptions::*>(&spec.field)) {
      options_.*(*single) = text;
    } else if (spec.letter == 'j') {
      store_jobs(value);
    }
  }

  void store_jobs(Value value) {
    constexpr std::int64_t kMostJobs = 1'000'000;
    const std::int64_t count = value ? std::min(parse_integer(*value).value_or(-1), kMostJobs) : 0;
    if (value && count <= 0) {
      return complain("the '-j' option requires a positive integer argument");
    }
    if (source_ == OptionSource::makefile) {
      if (options_.jobs_on_command_line || options_.jobs == count) return;
      options_.jobs_from_makefile = true;
    }
    options_.jobs = static_cast<int>(count);
    options_.jobs_on_command_line |= source_ == OptionSource::command_line;
  }

  const Strings& words_;
  OptionSource source_;
  MakeOptions& options_;
  std::size_t next_ = 0;
};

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

void parse_options(const Strings& words, OptionSource source, MakeOptions& options) {
  OptionParser(words, source, options).parse();
}

bool takes_next_word(std::string_view word) {
  if (word.starts_with("--")) {
    const auto found = find_long(word.substr(2));
    return found.size() == 1 && found.front()->argument == Argument::required;
  }
  for (std::size_t at = 1; word.starts_with('-') && at < word.size(); ++at) {
    const OptionSpec* spec = find_letter(word[at]);
    if (spec != nullptr && spec->argument != Argument::none) {
      return spec->argument == Argument::required && at + 1 == word.size();
    }
  }
  return false;
}

Strings split_flags(std::string_view text) {
  Strings words;
  for (text = trim_left(text); !text.empty(); text = trim_left(text)) {
    std::string& word = words.emplace_back();
    for (; !text.empty() && !is_blank(text[0]); text.remove_prefix(1)) {
      if (text[0] == '\\' && text.size() > 1) text.remove_prefix(1);
      word += text[0];
    }
  }
  if (!words.empty() && !words[0].starts_with('-') && !contains(words[0], '=')) {
    words[0] = concat("-", words[0]);
  }
  return words;
}

std::size_t end_of_options_in(std::string_view makeflags) {
  return std::min(makeflags.find(" -- "), makeflags.size());
}

DebugTopics debug_topics(const MakeOptions& options) {
  constexpr DebugTopics kAll{true, true, true, true, true, true, true};
  DebugTopics topics =
      options.debug_all ? kAll : DebugTopics{.print = options.trace, .why = options.trace};
  for (const std::string& list : options.debug) {
    const std::string spaced = replace_all(list, ",", " ");
    for (const std::string_view word : Words(spaced)) {
      const char letter = static_cast<char>(word[0] | ' ');
      if (!contains("abijmnpvw", letter)) {
        throw Error(concat("unknown debug level specification '", word, "'"));
      }
      if (letter == 'a' || letter == 'n') topics = letter == 'a' ? kAll : DebugTopics{};
      topics.basic |= contains("bimv", letter);
      topics.verbose |= letter == 'v';
      topics.implicit |= letter == 'i';
      topics.jobs |= letter == 'j';
      topics.makefiles |= letter == 'm';
      topics.print |= letter == 'p';
      topics.why |= letter == 'w';
    }
  }
  return topics;
}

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
  append(words, options.assignments);
  append(words, options.goals);
  return words;
}

std::vector<OptionManual> manual_of_make_options() {
  std::vector<OptionManual> manual;
  for (const OptionSpec& spec : kOptions) {
    if (spec.help.empty()) continue;
    manual.push_back({spec.letter, spec.names, spec.help, spec.argument, spec.placeholder,
                      spec.choices, spec.details});
  }
  return manual;
}

}  // namespace mk2ninja
