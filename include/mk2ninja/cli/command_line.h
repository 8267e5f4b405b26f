// The words that the program was called with: make's options, and our own.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/make/eval/options.h"
#include "mk2ninja/ninja/settings.h"
#include "mk2ninja/os/environment.h"

namespace mk2ninja {

struct CommandLine {
  MakeOptions make;
  TranslationOptions translation;
  bool run = false;
  bool audit = false;  ///< `run` is set too.
  bool show = false;
  bool clears_cache = false;
  bool saved = false;
  bool force = false;
  bool stats = false;
  bool progress = false;
  std::optional<std::string> explain;
  std::optional<std::string> graph;
  std::optional<std::string> why;
  std::string timeline;

  bool asks_history() const { return why || !timeline.empty(); }
  /// Whether a translation is to describe its result, and write no manifest.
  bool describes_translation() const { return explain || graph; }
  /// Whether there is an option that a direct build cannot honour.
  bool needs_translation() const { return describes_translation() || translation.track_commands; }
};

/// Reads GNUMAKEFLAGS and MAKEFLAGS, and then `words`. Throws UsageError.
CommandLine parse_command_line(const Strings& words, const Environment& environment, bool as_make);

/// These words have all that MAKEFLAGS said at the time, so no environment counts.
CommandLine parse_saved_call(const Strings& arguments);

/// The words that repeat a translation from within its directory.
Strings arguments_to_save(const CommandLine& command_line);

/// Puts the options, variables and goals of a saved call under those of `line`.
void amend_saved_call(const Strings& saved_arguments, CommandLine& line);

/// Throws UsageError for an option that only `--run` can honour.
void check_fit_for_translation(const MakeOptions& options);

/// `as_make` keeps to those that `mk2ninja-make` takes.
std::vector<OptionManual> manual_of_own_options(bool as_make);
std::string help_text(std::string_view program, bool as_make);
std::string version_text(bool as_make);

}  // namespace mk2ninja
