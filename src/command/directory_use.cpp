#include "mk2ninja/command/directory_use.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"

namespace mk2ninja {

namespace {

/// Whether a cluster of short options has one of these letters.
bool has_option(const StartedProgram& program, std::string_view letters) {
  const auto is_it = [letters](const std::string& word) {
    return word.starts_with('-') && !word.starts_with("--") &&
           word.find_first_of(letters) != kNotFound;
  };
  return std::any_of(program.arguments.begin(), program.arguments.end(), is_it);
}

/// The words of a shell's script, more or less, without the `*)` of a `case`.
std::string rough_words(const std::string& script) {
  std::string text = replace_all(replace_all(script, "$?", ""), "$*", "");
  if (contains(text, "case ")) text = replace_all(text, " *)", " ");
  std::erase_if(text, [](char c) { return contains("\"'{}", c); });
  std::replace_if(
      text.begin(), text.end(), [](char c) { return contains(";|&<>()`=,", c); }, ' ');
  return text;
}

/// `$name` may come to anything.
std::string with_variables_as_wildcards(std::string_view part) {
  std::string wildcard;
  for (std::size_t at = 0; at < part.size();) {
    const char c = part[at++];
    wildcard += c == '$' ? '*' : c;
    while (c == '$' && at < part.size() && is_word_char(part[at])) ++at;
  }
  return wildcard;
}

bool has_glob(std::string_view word) {
  return word.find_first_of("*?") != kNotFound || (contains(word, '[') && contains(word, ']'));
}

/// Whether some part of a word such as `src/*/a*.c` may be meant for `directory`. Only the last
/// part goes into `found`: the others are ways to directories, which are then listed in their turn.
bool add_glob(std::string_view word, const std::string& directory,
              const std::string& working_directory, Strings& found) {
  bool is_for_it = false;
  for (std::string_view part = word; has_glob(part); part = parent_directory(part)) {
    const std::string_view above = parent_directory(part);
    const bool is_meant = has_glob(above) || contains(above, '$') ||
                          absolute_path(working_directory, above) == directory ||
                          file_part(above) == file_part(directory);
    if (!is_meant || !has_glob(file_part(part))) continue;
    is_for_it = true;
    if (part == word) found.push_back(with_variables_as_wildcards(file_part(part)));
  }
  return is_for_it;
}

Strings names_to_find(const Strings& arguments) {
  Strings found;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    if (is_one_of(arguments[i], {"!", "-not", "-prune", "-iname"})) return all_entries();
    if (arguments[i - 1] != "-name") continue;
    found.push_back(arguments[i]);
    if (arguments[i].starts_with('*')) found.push_back("." + arguments[i]);
  }
  return found.empty() ? all_entries() : found;
}

}  // namespace

Strings all_entries() { return {"*", ".*"}; }

std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory) {
  if (program.name == "find") return names_to_find(program.arguments);
  if (program.name == "ls") return has_option(program, "aA") ? all_entries() : Strings{"*"};
  Strings globs;
  bool is_globbed = false;
  bool is_named = false;
  for (const std::string& argument : program.arguments) {
    const std::string words = rough_words(argument);
    for (const std::string_view word : Words(words)) {
      is_globbed |= add_glob(word, directory, working_directory, globs);
    }
    is_named |=
        !argument.empty() && is_within(directory, absolute_path(working_directory, argument));
  }
  if (is_globbed) return globs;
  return is_named && !guess::is_shell(program.name) ? std::optional(all_entries()) : std::nullopt;
}

bool would_make_directory(const StartedProgram& program, std::string_view directory) {
  if (program.name == "install") return has_option(program, "dD");
  if (program.name == "mkdir") return !is_plain_mkdir(program);
  if (has(program.arguments, "make_directory")) return true;
  if (!guess::is_shell(program.name)) return false;
  for (const std::string_view script : program.arguments) {
    for (std::size_t at = 0; (at = script.find("mkdir ", at)) != kNotFound; ++at) {
      const std::string_view command = script.substr(at, script.find_first_of(";&|\n", at) - at);
      if (contains(command, '$') || contains(command, file_part(directory))) return true;
    }
  }
  return false;
}

bool is_plain_mkdir(const StartedProgram& program) {
  return program.name == "mkdir" && !has_option(program, "p") &&
         !has(program.arguments, "--parents");
}

}  // namespace mk2ninja
