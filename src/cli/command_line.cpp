#include "mk2ninja/cli/command_line.h"

#include <boost/program_options.hpp>
#include <variant>

#include "mk2ninja/base/version.h"
#include "mk2ninja/make/syntax/statement.h"

namespace mk2ninja {
namespace {

namespace po = boost::program_options;

using Argument = OptionManual::Argument;

/// An option that make does not have.
struct OwnOption {
  enum Trait : unsigned {
    plain = 0,
    saved = 1,     ///< A regeneration repeats it.
    for_make = 2,  ///< `mk2ninja-make` takes it too.
    rare = 4,      ///< `--help` only names it.
  };
  using Field = std::variant<bool*, std::string*, Strings*, std::optional<std::string>*>;

  const char* name;
  std::string_view placeholder;
  Field field;  ///< Its type tells whether a value is needed, may repeat, or may be left out.
  unsigned traits;
  std::string_view help;
  std::string_view details;
};

/// The rows are in the order of the help, and point into `line`.
std::vector<OwnOption> own_options(CommandLine& line) {
  using enum OwnOption::Trait;
  TranslationOptions& tree = line.translation;
  // clang-format off
  return {
      {"run", "", &line.run, plain, "build now, as make would"},
      {"cache", "", &tree.cache.is_on, saved | for_make, "restore recipes that have run before",
       "When a recipe is due and all that it read in an earlier run is the same again, its files and its output are put in place, and it does not run."},
      {"cache-trust", "REGEX", &tree.cache.trusted, saved | for_make | rare, "store matching programs despite the clock",
       "It vouches that a program whose path or command line matches makes no use of the time, of random numbers or of its process id. The option may be repeated."},
      {"cache-dir", "DIR", &tree.cache.folder, saved | for_make | rare, "keep the cache in DIR", "The default is mk2ninja under XDG_CACHE_HOME or ~/.cache."},
      {"cache-size", "SIZE", &tree.cache.size, saved | for_make | rare, "keep the cache below SIZE, by default 5G"},
      {"cache-clear", "", &line.clears_cache, rare, "empty the cache"},
      {"audit", "", &line.audit, plain, "build serially, and learn the order for -j",
       "It traces what each recipe does with files, also in sub-makes, and reports each race with the make line that fixes it, and each input that is no prerequisite. Only recipes that run are audited, so clean first."},
      {"saved", "", &line.saved, for_make, "amend the saved call, or with --run use it",
       "With --run or --audit it adds the saved variables. Otherwise it translates with the saved call and the new words. It works from a subdirectory."},
      {"show", "", &line.show, plain, "print the saved call"},
      {"why", "TARGET", &line.why, plain, "say why the last build remade a target",
       "It follows each chain to its first cause, also through sub-makes. Without TARGET it groups the jobs of the last build that did any work by first cause."},
      {"timeline", "FILE", &line.timeline, plain, "write the last build's jobs for Perfetto", "The format is Trace Event JSON, and - is the standard output."},
      {"explain", "TARGET", &line.explain, plain, "say what falls back to the executor, and why",
       "It gives the makefile line and the command, for TARGET or for each target, and writes no manifest."},
      {"graph", "TARGET", &line.graph, plain, "print the graph as Graphviz text",
       "That is the graph of TARGET or of the default goals, with the fallback edges marked. It writes no manifest."},
      {"output", "FILE", &tree.output, saved, "write FILE in place of build.ninja"},
      {"force", "", &line.force, rare, "overwrite a manifest that is not ours"},
      {"fallback", "REGEX", &tree.fallback, saved, "send matching targets to the executor",
       "REGEX has RE2's syntax, and may match anywhere in the name. The option may be repeated."},
      {"stable-shell", "REGEX", &tree.stable_shells, saved, "do not repeat matching $(shell) commands",
       "Their results are kept until the next explicit translation, in sub-makes too. Use it for compiler probes, uname and pkg-config. The option may be repeated."},
      {"track-commands", "", &tree.track_commands, saved, "also rebuild when a command changes",
       "It holds in sub-makes too, and never for a rule without prerequisites."},
      {"ordered", "", &tree.ordered, saved | for_make, "run phony prerequisites left to right",
       "This is for makefiles that are unsafe under make -j. Compiles also take turns with the other recipes around them. The work inside each step stays parallel."},
      {"longest-first", "", &tree.longest_first, saved | for_make, "start the longest chains of jobs first",
       "It goes by the times of earlier builds, wherever the makefiles leave the order free, also in sub-makes. Another order can expose a race."},
      {"compdb", "", &tree.compdb, saved, "also keep compile_commands.json",
       "It has the compiles of sub-makes too, wherever their makefiles can be read before a build."},
      {"no-reuse", "", &tree.no_reuse, saved | for_make | rare, "run even what would change nothing", "That is every $(shell) call, recipe and sub-make."},
      {"verify-reuse", "", &tree.verify_reuse, saved | for_make | rare, "run every step, and fail if skipping was wrong"},
      {"progress", "", &line.progress, for_make, "with --run: show a status line", "That takes a terminal."},
      {"stats", "", &line.stats, for_make, "print where the time went, and what ran",
       "It lists the slowest jobs, the critical path and the idle job slots of the last build that did any work. Then come each phase, the slowest $(shell) calls, and the steps that ran in the last build, with the reason."},
  };
  // clang-format on
}

po::value_semantic* parser_for(bool* flag) { return po::bool_switch(flag); }
po::value_semantic* parser_for(std::string* text) { return po::value(text); }
po::value_semantic* parser_for(Strings* texts) { return po::value(texts); }
po::value_semantic* parser_for(std::optional<std::string>* text) {
  return po::value<std::string>()->implicit_value("", "")->notifier(
      [text](const std::string& value) { *text = value; });
}

/// Boost knows neither `-ks` nor `A=1`, so make's next words go to it as one unknown option.
std::vector<po::option> take_makes_words(const po::options_description& ours, Strings& rest) {
  const std::string& word = rest.front();
  const bool is_ours = word.starts_with("--") && word != "--" &&
                       ours.find_nothrow(word.substr(2, word.find('=') - 2), false) != nullptr;
  if (is_ours || (!word.starts_with('-') && !contains(word, '='))) return {};
  const auto end =
      word == "--" ? rest.end() : rest.begin() + (rest.size() > 1 && takes_next_word(word) ? 2 : 1);
  po::option option("of make", {});
  option.original_tokens.assign(rest.begin(), end);
  rest.erase(rest.begin(), end);
  return {option};
}

/// Applies our options, and returns the other words. As make, we look for ours only if there is one
/// that goes with a direct build, and otherwise refuse them as make does.
Strings take_own_options(const Strings& words, CommandLine& line, bool as_make) {
  const std::vector<OwnOption> options = own_options(line);
  const auto is_given_to_make = [&words](const OwnOption& option) {
    return (option.traits & OwnOption::for_make) != 0 && has(words, concat("--", option.name));
  };
  if (as_make && std::ranges::none_of(options, is_given_to_make)) return words;
  po::options_description ours;
  for (const OwnOption& option : options) {
    ours.add_options()(option.name,
                       std::visit([](auto* field) { return parser_for(field); }, option.field));
  }
  try {
    const po::parsed_options parsed =
        po::command_line_parser(words)
            .options(ours)
            .allow_unregistered()
            .extra_style_parser([&ours](Strings& rest) { return take_makes_words(ours, rest); })
            .run();
    po::variables_map values;
    po::store(parsed, values);
    po::notify(values);
    return po::collect_unrecognized(parsed.options, po::include_positional);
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

/// Gives `line` those of the `saved` options that it does not have itself.
void add_own_options(CommandLine& saved, CommandLine& line) {
  CommandLine usual;
  const std::vector<OwnOption> rows = own_options(line);
  const std::vector<OwnOption> saved_rows = own_options(saved);
  const std::vector<OwnOption> usual_rows = own_options(usual);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto add = [&]<typename Value>(Value* given) {
      Value& before = *std::get<Value*>(saved_rows[i].field);
      if constexpr (std::is_same_v<Value, Strings>) {
        std::erase_if(before, [given](const std::string& each) { return has(*given, each); });
        given->insert(given->begin(), before.begin(), before.end());
      } else if (*given == *std::get<Value*>(usual_rows[i].field)) {
        *given = before;
      }
    };
    if ((rows[i].traits & OwnOption::saved) != 0) std::visit(add, rows[i].field);
  }
}

/// Make's options have their letters in front, and an equals sign before an argument.
std::string describe(const std::vector<OptionManual>& options, bool are_makes) {
  constexpr std::size_t kHelpColumn = 32;
  std::string text;
  for (const OptionManual& option : options) {
    std::string line =
        option.letter != 0 ? std::string{' ', ' ', '-', option.letter} : (are_makes ? "    " : "");
    if (!option.names.empty()) {
      line += concat(option.letter != 0 ? ", --" : "  --", first_word(option.names));
    }
    if (option.argument == Argument::required) {
      line += concat(are_makes ? "=" : " ", option.placeholder);
    } else if (option.argument != Argument::none) {
      line += concat(are_makes ? "[=" : " [", option.placeholder, "]");
    }
    line.resize(std::max(kHelpColumn, line.size() + 1), ' ');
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
  const Strings rest = take_own_options(words, line, as_make);
  line.run |= as_make || line.audit;
  parse_options(rest, OptionSource::command_line, line.make);
  choose_shuffle_seed(line.make.shuffle);
  return line;
}

CommandLine parse_saved_call(const Strings& arguments) {
  return parse_command_line(arguments, Environment(), /*as_make=*/false);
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

void amend_saved_call(const Strings& saved_arguments, CommandLine& line) {
  CommandLine saved = parse_saved_call(saved_arguments);
  add_own_options(saved, line);

  MakeOptions& given = line.make;
  MakeOptions& all = saved.make;
  if (!given.makefiles.empty()) all.makefiles.clear();
  if (!given.goals.empty()) all.goals.clear();
  for (const std::string& word : given.assignments) {
    const std::optional<Assignment> assignment = parse_assignment(word);
    const bool replaces =
        assignment && assignment->op != Operator::append && assignment->op != Operator::conditional;
    std::erase_if(all.assignments, [&](const std::string& earlier) {
      return earlier == word || (replaces && assigned_name(earlier) == assigned_name(word));
    });
  }
  std::erase_if(all.include_dirs,
                [&given](const auto& each) { return has(given.include_dirs, each); });
  std::erase_if(all.evals, [&given](const auto& each) { return has(given.evals, each); });
  parse_options(format_arguments(given), OptionSource::command_line, all);
  all.jobs_on_command_line = given.jobs_on_command_line;
  given = std::move(all);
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

std::vector<OptionManual> manual_of_own_options(bool as_make) {
  CommandLine unused;
  std::vector<OptionManual> manual;
  for (const OwnOption& option : own_options(unused)) {
    if (as_make && (option.traits & OwnOption::for_make) == 0) continue;
    const bool is_optional = std::holds_alternative<std::optional<std::string>*>(option.field);
    const Argument argument = is_optional ? Argument::optional : Argument::required;
    manual.push_back({0, option.name, option.help,
                      option.placeholder.empty() ? Argument::none : argument, option.placeholder,
                      "", option.details});
  }
  return manual;
}

namespace {

std::string describe_own_options() {
  constexpr std::size_t kWidth = 80;
  CommandLine unused;
  const std::vector<OwnOption> options = own_options(unused);
  const std::vector<OptionManual> manual = manual_of_own_options(false);
  std::vector<OptionManual> common;
  std::string rare = "  In the manual:";
  for (std::size_t i = 0; i < options.size(); ++i) {
    if ((options[i].traits & OwnOption::rare) == 0) {
      common.push_back(manual[i]);
    } else {
      const std::string word = concat(" --", options[i].name);
      if (rare.size() - rare.rfind('\n') + word.size() > kWidth) rare += "\n ";
      rare += word;
    }
  }
  return concat(describe(common, false), rare, "\n");
}

}  // namespace

std::string help_text(std::string_view program, bool as_make) {
  const std::string make_options = describe(manual_of_make_options(), true);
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
