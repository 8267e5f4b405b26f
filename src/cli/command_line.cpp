#include "mk2ninja/cli/command_line.h"

#include "mk2ninja/base/version.h"
#include "mk2ninja/os/files.h"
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

/// Sub-makes must get the same seed, so `random` becomes a number.
void choose_shuffle_seed(std::string& mode) {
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
