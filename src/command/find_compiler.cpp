#include "mk2ninja/command/find_compiler.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// What follows these keywords runs at most once. The keywords of loops are left out on purpose.
bool opens_branch(std::string_view word) { return is_one_of(word, {"if", "then", "else", "{"}); }

bool may_precede_compiler(std::string_view word, Recognition recognition) {
  if (word.starts_with('-') || contains(word, '=') || opens_branch(word)) return true;
  return recognition == Recognition::strict ? guess::is_launcher(file_part(word))
                                            : guess::may_be_launcher(file_part(word));
}

/// Looks for a compiler among the arguments of a program that may be a launcher of unknown name.
std::size_t find_behind_unknown_launcher(const Strings& words, std::size_t program) {
  if (!stops_before_linking(words)) return kNotFound;
  for (std::size_t at = program + 1; at < words.size(); ++at) {
    // A source such as `a.cc` ends like a compiler.
    if (guess::is_compiler(words[at]) && !contains(file_part(words[at]), ".c") &&
        !may_precede_compiler(words[at], Recognition::generous) &&
        !guess::takes_value(words[at - 1])) {
      return at;
    }
  }
  return kNotFound;
}

bool names_object_as_output(const Strings& words) {
  const auto option = std::find(words.begin(), words.end(), "-o");
  return words.end() - option > 1 &&
         (guess::is_object_file(option[1]) || option[1].ends_with(".s"));
}

/// A compiler of unknown name gives itself away by its options.
bool has_options_of_compiler(const Strings& words, Recognition recognition) {
  const bool writes_depfile = has(words, "-MD") || has(words, "-MMD");
  if (recognition == Recognition::strict) return writes_depfile && has(words, "-c");
  return stops_before_linking(words) && (writes_depfile || names_object_as_output(words));
}

}  // namespace

std::size_t skip_launchers(const Strings& words, Recognition recognition) {
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (!may_precede_compiler(words[at], recognition)) return at;
  }
  return kNotFound;
}

std::size_t find_compiler(const Strings& words, Recognition recognition) {
  const std::size_t program = skip_launchers(words, recognition);
  if (program == kNotFound || guess::is_compiler(words[program])) return program;
  if (guess::only_mentions_commands(file_part(words[program]))) return kNotFound;
  if (recognition == Recognition::generous) {
    const std::size_t launched = find_behind_unknown_launcher(words, program);
    if (launched != kNotFound) return launched;
  }
  return has_options_of_compiler(words, recognition) ? program : kNotFound;
}

bool stops_before_linking(const Strings& words) { return has(words, "-c") || has(words, "-S"); }

bool only_preprocesses(std::string_view option) { return is_one_of(option, {"-E", "-M", "-MM"}); }

}  // namespace mk2ninja
