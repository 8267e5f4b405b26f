#include "make_in_line.h"

#include <algorithm>
#include <vector>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

bool is_make(std::string_view program) {
  return guess::is_make(file_part(program)) || guess::expands_to_make(program);
}

}  // namespace

bool mentions_make(std::string_view text, std::string_view make) {
  std::string spaced(text);
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return contains(";&|()<>'\"`", c); }, ' ');
  for (const std::string_view word : Words(spaced)) {
    // A path such as `build/make` is more often a directory.
    if (is_make(word) && (!contains(word, '/') || is_regular_file(std::string(word)))) return true;
  }
  return !make.empty() && !is_make(make) && contains(text, make);
}

bool replace_make(const ShellCommand& command, const std::string& replacement, LineEdits& edits) {
  std::vector<const ShellWord*> words;
  for (const ShellWord& word : command.words) {
    if (word.role == ShellWord::Role::argument) words.push_back(&word);
  }
  const Invocation call = Invocation::of(command);
  const bool is_ours = call.program() == program_path() && call.start + 1 < words.size() &&
                       words[call.start + 1]->text == "--run";
  if ((!is_ours && !is_make(call.program())) || !call.has_only_plain_wrappers()) return false;
  if (is_ours) edits.replace(words[call.start + 1]->raw, "");
  // A sub-make is the same without any wrapper but `env`.
  for (const auto& [row, begin, end] : call.wrappers) {
    if (row->family == Family::env) continue;
    for (std::size_t at = begin; at < end; ++at) edits.replace(words[at]->raw, "");
  }
  edits.replace(words[call.start]->raw, replacement);
  return true;
}

}  // namespace mk2ninja
