#include "mk2ninja/cli/command_line.h"

#include <random>

#include "mk2ninja/base/version.h"
#include "mk2ninja/host/files.h"
#include "own_options.h"

namespace mk2ninja {

namespace {

/// Make expands MAKEFLAGS before it reads it. Its own references to itself say nothing new.
std::string expand_flags(std::string_view text) {
  std::string flags(text);
  for (const std::string_view reference :
       {"$(MAKEOVERRIDES)", "$(-*-eval-flags-*-)", "${-*-command-variables-*-}"}) {
    if (!contains(flags, concat("$", reference))) flags = replace_all(flags, reference, "");
  }
  return replace_all(flags, "$$", "$");
}

void settle_shuffle(std::string& mode) {
  if (mode == "random") mode = std::to_string(static_cast<std::uint32_t>(precise_clock()));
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
  // Sub-makes are many, and should not pay for options that they never get.
  const auto is_ours_too = [](const std::string& word) {
    return is_one_of(
        word, {"--stats", "--saved", "--progress", "--ordered", "--no-reuse", "--verify-reuse"});
  };
  if (!as_make || std::any_of(rest.begin(), rest.end(), is_ours_too)) take_own_options(rest, line);
  line.run |= as_make || line.audit;
  parse_options(rest, OptionSource::command_line, line.make);
  if (line.saved && !line.run) throw UsageError("--saved goes with --run");
  settle_shuffle(line.make.shuffle);
  return line;
}

Strings arguments_to_save(const CommandLine& command_line) {
  const TranslationOptions& options = command_line.translation;
  Strings words;
  if (options.output != TranslationOptions().output) words.push_back("--output=" + options.output);
  for (const std::string& each : options.fallback) words.push_back("--fallback=" + each);
  for (const std::string& each : options.stable_shells) words.push_back("--stable-shell=" + each);
  if (options.track_commands) words.emplace_back("--track-commands");
  if (options.ordered) words.emplace_back("--ordered");
  if (options.compdb) words.emplace_back("--compdb");
  if (options.no_reuse) words.emplace_back("--no-reuse");
  if (options.verify_reuse) words.emplace_back("--verify-reuse");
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
