#include "mk2ninja/audit/directory_use.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"

namespace mk2ninja {

namespace {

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

StartedProgram StartedProgram::of(std::string_view name, Strings words) {
  const ProgramRow* row = find_row(name);
  return {std::string(name),
          row != nullptr ? Invocation::as(*row, std::move(words)) : Invocation{std::move(words)}};
}

Strings all_entries() { return {"*", ".*"}; }

std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory) {
  const Invocation& call = program.call;
  if (call.is_of(Family::find)) return names_to_find(call.words);
  if (call.is_of(Family::ls)) {
    return call.is_understood() && !call.has(Meaning::all_entries) ? Strings{"*"} : all_entries();
  }
  Strings globs;
  bool is_globbed = false;
  bool is_named = false;
  for (const std::string& argument : program.call.words) {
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
  if (program.call.has(Meaning::directories) || program.call.has(Meaning::parents)) return true;
  if (has(program.call.words, "make_directory")) return true;
  if (!guess::is_shell(program.name)) return false;
  for (const std::string_view script : program.call.words) {
    for (std::size_t at = 0; (at = script.find("mkdir ", at)) != kNotFound; ++at) {
      const std::string_view command = script.substr(at, script.find_first_of(";&|\n", at) - at);
      if (contains(command, '$') || contains(command, file_part(directory))) return true;
    }
  }
  return false;
}

bool is_plain_mkdir(const StartedProgram& program) {
  const Invocation& call = program.call;
  return call.row != nullptr && call.row->operands == Operands::directories &&
         !call.has(Meaning::parents);
}

}  // namespace mk2ninja
