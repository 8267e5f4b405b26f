#include "mk2ninja/cli/command_line.h"

#include <boost/program_options.hpp>
#include <variant>
#include <vector>

#include "mk2ninja/base/version.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

// The options that make does not have.

namespace po = boost::program_options;

struct OwnOption {
  enum Trait : unsigned {
    plain = 0,
    saved = 1,     ///< A regeneration repeats it.
    for_make = 2,  ///< `mk2ninja-make` takes it too.
  };
  using Field = std::variant<bool*, std::string*, Strings*, std::optional<std::string>*>;

  const char* name;
  const char* value;  ///< What the help calls it.
  Field field;        ///< Its type tells whether a value is needed, may repeat, or may be left out.
  unsigned traits;
  const char* help;

  bool is_flag() const { return std::holds_alternative<bool*>(field); }
  bool has_optional_value() const {
    return std::holds_alternative<std::optional<std::string>*>(field);
  }
};

/// The rows are in the order of the help, and point into `line`.
std::vector<OwnOption> own_options(CommandLine& line) {
  using enum OwnOption::Trait;
  TranslationOptions& tree = line.translation;
  return {
      {"run", "", &line.run, plain, "build now, as make would"},
      {"audit", "", &line.audit, plain, "build serially, and learn the order for -j"},
      {"saved", "", &line.saved, for_make, "with --run: add the saved variables"},
      {"show", "", &line.show, plain, "print the saved call"},
      {"explain", "[TARGET]", &line.explain, plain, "say what falls back to the executor, and why"},
      {"graph", "[TARGET]", &line.graph, plain, "print the graph as Graphviz text"},
      {"output", "FILE", &tree.output, saved, "write FILE in place of build.ninja"},
      {"force", "", &line.force, plain, "overwrite a manifest that is not ours"},
      {"fallback", "REGEX", &tree.fallback, saved, "send matching targets to the executor"},
      {"stable-shell", "REGEX", &tree.stable_shells, saved,
       "do not repeat matching $(shell) commands"},
      {"track-commands", "", &tree.track_commands, saved, "also rebuild when a command changes"},
      {"ordered", "", &tree.ordered, saved | for_make, "run phony prerequisites left to right"},
      {"compdb", "", &tree.compdb, saved, "also keep compile_commands.json"},
      {"no-reuse", "", &tree.no_reuse, saved | for_make, "run even what would change nothing"},
      {"verify-reuse", "", &tree.verify_reuse, saved | for_make,
       "run every step, and fail if skipping was wrong"},
      {"progress", "", &line.progress, for_make, "with --run: show a status line"},
      {"stats", "", &line.stats, for_make, "print where the time went, and what ran"},
  };
}

po::value_semantic* parser_for(bool* flag) { return po::bool_switch(flag); }
po::value_semantic* parser_for(std::string* text) { return po::value(text); }
po::value_semantic* parser_for(Strings* texts) { return po::value(texts); }
po::value_semantic* parser_for(std::optional<std::string>* text) {
  return po::value<std::string>()->implicit_value("", "")->notifier(
      [text](const std::string& value) { *text = value; });
}

const OwnOption* find_option(const std::vector<OwnOption>& options, std::string_view word) {
  if (!word.starts_with("--")) return nullptr;
  const std::string_view name = word.substr(2, word.find('=') - 2);
  const auto found = std::find_if(options.begin(), options.end(),
                                  [name](const OwnOption& each) { return each.name == name; });
  return found != options.end() ? &*found : nullptr;
}

bool is_value_of(const OwnOption& option, const std::string& word) {
  if (option.is_flag()) return false;
  return !option.has_optional_value() || (!word.starts_with('-') && !contains(word, '='));
}

/// Boost knows neither `-j 4` nor `-ks`, so it must see only the words that are ours.
Strings take_our_words(const std::vector<OwnOption>& options, Strings& words) {
  Strings ours;
  Strings others;
  for (auto word = words.begin(); word != words.end();) {
    const std::ptrdiff_t left = words.end() - word;
    if (const OwnOption* option = find_option(options, *word)) {
      const bool takes_next = left > 1 && !contains(*word, '=') && is_value_of(*option, word[1]);
      ours.push_back(takes_next ? concat(word[0], "=", word[1]) : *word);
      word += takes_next ? 2 : 1;
    } else {
      const std::ptrdiff_t count =
          *word == "--" ? left : (left > 1 && takes_next_word(*word) ? 2 : 1);
      others.insert(others.end(), word, word + count);
      word += count;
    }
  }
  words = std::move(others);
  return ours;
}

/// Takes our options out of `words` and applies them. Throws UsageError. As make, we look for them
/// only if there is one that goes with a direct build, and otherwise refuse them as make does.
void take_own_options(Strings& words, CommandLine& command_line, bool as_make) {
  const std::vector<OwnOption> options = own_options(command_line);
  const auto is_for_make = [&options](const std::string& word) {
    const OwnOption* option = find_option(options, word);
    return option != nullptr && (option->traits & OwnOption::for_make) != 0 && !contains(word, '=');
  };
  if (as_make && std::none_of(words.begin(), words.end(), is_for_make)) return;
  const Strings ours = take_our_words(options, words);
  if (ours.empty()) return;

  po::options_description described;
  for (const OwnOption& option : options) {
    described.add_options()(
        option.name, std::visit([](auto* field) { return parser_for(field); }, option.field));
  }
  try {
    po::variables_map values;
    po::store(po::command_line_parser(ours).options(described).run(), values);
    po::notify(values);
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

/// The words that give these options again.
Strings format_saved_options(const TranslationOptions& options) {
  CommandLine given{.translation = options};
  CommandLine usual;
  const std::vector<OwnOption> rows = own_options(given);
  const std::vector<OwnOption> usual_rows = own_options(usual);
  Strings words;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if ((rows[i].traits & OwnOption::saved) == 0) continue;
    const std::string word = concat("--", rows[i].name);
    const OwnOption::Field& field = rows[i].field;
    if (const auto* flag = std::get_if<bool*>(&field)) {
      if (**flag) words.push_back(word);
    } else if (const auto* texts = std::get_if<Strings*>(&field)) {
      for (const std::string& text : **texts) words.push_back(concat(word, "=", text));
    } else if (const std::string& text = *std::get<std::string*>(field);
               text != *std::get<std::string*>(usual_rows[i].field)) {
      words.push_back(concat(word, "=", text));
    }
  }
  return words;
}

std::string describe_own_options() {
  constexpr std::size_t kHelpColumn = 32;
  CommandLine unused;
  std::string text;
  for (const OwnOption& option : own_options(unused)) {
    std::string line = concat("  --", option.name, " ", option.value);
    line.resize(kHelpColumn, ' ');
    text += concat(line, option.help, "\n");
  }
  return text;
}

/// Make expands MAKEFLAGS before it reads it. Its own references to itself say nothing new.
std::string expand_flags(std::string_view text) {
  std::string flags(text);
  for (const std::string_view reference :
       {"$(MAKEOVERRIDES)", "$(-*-eval-flags-*-)", "${-*-command-variables-*-}"}) {
    if (!contains(flags, concat("$", reference))) flags = replace_all(flags, reference, "");
  }
  return replace_all(flags, "$$", "$");
}

/// Sub-makes must get the same seed, so `random` becomes a number.
void choose_shuffle_seed(std::string& mode) {
  if (mode == "random") mode = std::to_string(static_cast<std::uint32_t>(wall_clock()));
  if (!is_one_of(mode, {"", "none", "reverse", "identity"}) && !parse_integer(mode)) {
    throw Error(concat("invalid shuffle mode: '", mode, "'"));
  }
}

}  // namespace

CommandLine parse_command_line(const Strings& words, const Environment& environment, bool as_make) {
  CommandLine line{.run = as_make};
  for (const std::string_view name : {"GNUMAKEFLAGS", "MAKEFLAGS"}) {
    parse_options(split_flags(expand_flags(environment.get(name))), OptionSource::environment,
                  line.make);
  }
  Strings rest = words;
  take_own_options(rest, line, as_make);
  line.run |= as_make || line.audit;
  parse_options(rest, OptionSource::command_line, line.make);
  if (line.saved && !line.run) throw UsageError("--saved goes with --run");
  choose_shuffle_seed(line.make.shuffle);
  return line;
}

Strings arguments_to_save(const CommandLine& command_line) {
  Strings words = format_saved_options(command_line.translation);
  MakeOptions make = command_line.make;
  make.directories.clear();
  make.jobserver_auth.clear();
  make.sync_mutex.clear();
  for (std::string& word : format_arguments(make)) words.push_back(std::move(word));
  return words;
}

void check_fit_for_translation(const MakeOptions& options) {
  const std::pair<bool, std::string_view> run_only[] = {
      {options.always_make, "-B"},        {options.just_print, "-n"},
      {options.question, "-q"},           {options.touch, "-t"},
      {options.print_database, "-p"},     {options.check_symlink_times, "-L"},
      {!options.old_files.empty(), "-o"}, {!options.new_files.empty(), "-W"},
  };
  for (const auto& [given, option] : run_only) {
    if (given) {
      throw Error(concat("the option ", option, " applies to one build; use it with --run"));
    }
  }
}

std::string help_text(std::string_view program, bool as_make) {
  const std::string make_options = describe_options();
  if (as_make) {
    return concat("Usage: ", program, " [options] [target] ...\nOptions:\n", make_options,
                  "\nThis program built for ", host_triplet(), "\n");
  }
  return concat(
      "  mk2ninja && ninja             translate the makefiles once, then build\n"
      "  mk2ninja --run [goal...]      build now, in place of make\n"
      "  mk2ninja --explain [TARGET]   see what became of a target\n\n"
      "Usage: mk2ninja [options] [VAR=value...] [goal...]\n",
      describe_own_options(), "\nMake's options. -B -L -n -o -p -q -t and -W need --run.\n",
      make_options);
}

std::string version_text(bool as_make) {
  const std::string own = concat("mk2ninja ", product_version());
  if (!as_make) return concat(own, "\nFollows GNU Make ", kMakeVersion, "\n");
  return concat("GNU Make ", kMakeVersion, " compatible (", own, ")\nBuilt for ", host_triplet(),
                "\n");
}

}  // namespace mk2ninja
