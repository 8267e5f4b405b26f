// Make's options. They live in this layer because a makefile can change them through MAKEFLAGS.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// An option with an opposite, such as -k and -S.
struct Toggle {
  std::optional<bool> value;
  bool set_by_caller = false;  ///< Then the makefile cannot change it.
  bool is_on() const { return value.value_or(false); }
};

struct MakeOptions {
  bool always_make = false;
  bool debug_all = false;
  bool environment_overrides = false;
  bool help = false;
  bool ignore_errors = false;
  bool check_symlink_times = false;
  bool just_print = false;
  bool print_database = false;
  bool question = false;
  bool no_builtin_rules = false;
  bool no_builtin_variables = false;
  bool touch = false;
  bool version = false;
  bool trace = false;
  bool warn_undefined = false;
  Toggle keep_going;
  Toggle silent;
  Toggle print_directory;

  Strings directories;
  Strings evals;
  Strings makefiles;
  Strings include_dirs;
  Strings old_files;
  Strings new_files;
  Strings debug;

  std::optional<int> jobs;  ///< 0 is no limit.
  bool jobs_on_command_line = false;
  bool jobs_from_makefile = false;
  std::string max_load;
  std::string output_sync;
  std::string jobserver_auth;
  std::string jobserver_style;
  std::string shuffle;
  std::string sync_mutex;

  Strings assignments;  ///< `NAME=value` words, those from MAKEFLAGS first.
  Strings goals;

  /// Whether `-n`, `-q` or `-t` keeps the recipes from running.
  bool only_pretends() const { return just_print || question || touch; }
  /// Whether `-d` or `--debug` is given.
  bool debugs() const { return debug_all || !debug.empty(); }
};

enum class OptionSource { environment, command_line, makefile };

/// A bad command line. The caller prints it with the usage text.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Adds what `words` say to `options`. Only the command line's mistakes throw.
void parse_options(const Strings& words, OptionSource source, MakeOptions& options);
/// The words of an expanded MAKEFLAGS value.
Strings split_flags(std::string_view text);
/// Where the options end in a value of MAKEFLAGS: at the ` -- ` before its variables, if it has
/// any.
std::size_t end_of_options_in(std::string_view makeflags);
/// The options that go down to sub-makes, in the form of MAKEFLAGS.
std::string format_flags(const MakeOptions& options);
/// A command line that gives these options, variables and goals.
Strings format_arguments(const MakeOptions& options);
/// One word of MAKEFLAGS, safe against splitting and one expansion.
std::string quote_flag(std::string_view word);
/// Whether the next word is this word's argument, as after `-f`.
bool takes_next_word(std::string_view word);

/// An option as the help, the man page and the completions show it.
struct OptionManual {
  enum class Argument { none, required, optional, optional_number };

  char letter = 0;         ///< 0 if there is none.
  std::string_view names;  ///< The long names, separated by spaces.
  std::string_view help;   ///< An option without this is shown nowhere.
  Argument argument = Argument::none;
  /// DIR, FILE and TARGET also say how the argument is completed.
  std::string_view placeholder;
  std::string_view choices;  ///< The usual arguments, separated by spaces.
  std::string_view details;  ///< What only the man page says.
};

std::vector<OptionManual> manual_of_make_options();

/// What `-d`, `--debug` and `--trace` ask to see.
struct DebugTopics {
  bool basic = false;
  bool verbose = false;
  bool implicit = false;
  bool jobs = false;
  bool makefiles = false;
  bool print = false;
  bool why = false;
};
DebugTopics debug_topics(const MakeOptions& options);

}  // namespace mk2ninja
