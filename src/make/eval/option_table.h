// Every option of make: its spellings, where its value goes, and whether sub-makes get it.
#pragma once

#include <variant>

#include "mk2ninja/make/eval/options.h"

namespace mk2ninja {

struct OptionSpec {
  using Argument = OptionManual::Argument;
  struct Turn {
    Toggle MakeOptions::*toggle;
    bool value;
  };
  using Field = std::variant<std::monostate, bool MakeOptions::*, Turn, Strings MakeOptions::*,
                             std::string MakeOptions::*, std::optional<int> MakeOptions::*>;

  char letter;             ///< 0 if there is none.
  std::string_view names;  ///< The long names, separated by spaces.
  Field field;
  bool inherited;         ///< It goes into MAKEFLAGS, and so to sub-makes.
  std::string_view help;  ///< This and the next are as in OptionManual.
  Argument argument = Argument::none;
  std::string_view placeholder = {};
  std::string_view if_omitted = {};
  std::string_view choices = {};
  std::string_view details = {};
};

namespace option_table {

using O = MakeOptions;
using Turn = OptionSpec::Turn;
using enum OptionManual::Argument;

// The order is that of MAKEFLAGS.
// clang-format off
inline constexpr OptionSpec kOptions[] = {
  {'b', "", {}, false, ""},
  {'B', "always-make", &O::always_make, true, "remake every target"},
  {'d', "", &O::debug_all, true, "explain every decision"},
  {'e', "environment-overrides", &O::environment_overrides, true, "the environment beats the makefile"},
  {'h', "help", &O::help, false, "print this text"},
  {'i', "ignore-errors", &O::ignore_errors, true, "go on when a command fails"},
  {'k', "keep-going", Turn{&O::keep_going, true}, true, "after a failure, make what still can be"},
  {'L', "check-symlink-times", &O::check_symlink_times, true, "count the times of links too"},
  {'m', "", {}, false, ""},
  {'n', "just-print dry-run recon", &O::just_print, true, "print commands, do not run them"},
  {'p', "print-data-base", &O::print_database, true, "print all rules and variables"},
  {'q', "question", &O::question, true, "exit with 1 if there is work to do"},
  {'r', "no-builtin-rules", &O::no_builtin_rules, true, "no built-in rules"},
  {'R', "no-builtin-variables", &O::no_builtin_variables, true, "no built-in rules or variables"},
  {'s', "silent quiet", Turn{&O::silent, true}, true, "do not print commands"},
  {'S', "no-keep-going stop", Turn{&O::keep_going, false}, true, "cancel -k"},
  {'t', "touch", &O::touch, true, "touch targets in place of making them"},
  {'v', "version", &O::version, false, "print the version"},
  {'w', "print-directory", Turn{&O::print_directory, true}, true, "announce the directory"},
  {'C', "directory", &O::directories, false, "change to DIR first", required, "DIR"},
  {'E', "eval", &O::evals, false, "read TEXT as makefile lines", required, "TEXT"},
  {'f', "file makefile", &O::makefiles, false, "read FILE; - is standard input", required, "FILE"},
  {'I', "include-dir", &O::include_dirs, true, "look for includes in DIR", required, "DIR"},
  {'j', "jobs", &O::jobs, true, "run N jobs at once; no N, no limit", optional_number, "N", "", "", "In a translation this is the budget of sub-makes where Ninja has no -j of its own."},
  {'l', "load-average max-load", &O::max_load, true, "start no more jobs at load N", optional_number, "N"},
  {'o', "old-file assume-old", &O::old_files, false, "never remake FILE", required, "FILE", "", "", "Nothing else is remade because of it."},
  {'O', "output-sync", &O::output_sync, true, "group output: line, target, recurse", optional, "BY", "target", "line target recurse none", "The default is target."},
  {'W', "what-if new-file assume-new", &O::new_files, false, "act as if FILE had just changed", required, "FILE"},
  {0, "debug", &O::debug, true, "explain some decisions: a b i j m p v w", optional, "TOPICS", "basic", "all basic implicit jobs makefile none print verbose why", "Commas separate them, and the first letter is enough."},
  {0, "jobserver-auth jobserver-fds", &O::jobserver_auth, true, "", required},
  {0, "jobserver-style", &O::jobserver_style, false, "fifo or pipe", required, "STYLE", "", "pipe fifo", "That is how job slots are shared. The default is fifo."},
  {0, "trace", &O::trace, true, "say why each recipe runs"},
  {0, "no-print-directory", Turn{&O::print_directory, false}, true, "cancel -w"},
  {0, "warn-undefined-variables", &O::warn_undefined, true, "warn of undefined variables"},
  {0, "no-silent", Turn{&O::silent, false}, true, "cancel -s"},
  {0, "shuffle", &O::shuffle, true, "reorder: random, reverse, none or a seed", optional, "HOW", "random", "random reverse none", "This applies to goals and prerequisites. The default is random."},
  {0, "sync-mutex", &O::sync_mutex, true, "", required},
};
// clang-format on

}  // namespace option_table

}  // namespace mk2ninja
