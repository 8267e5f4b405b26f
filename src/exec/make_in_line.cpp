#include "make_in_line.h"

#include <algorithm>
#include <vector>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/host/files.h"
#include "mk2ninja/host/system.h"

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
  std::vector<const ShellWord*> dropped;
  auto at = words.begin();
  for (bool after_env = false; at != words.end(); ++at) {
    const std::string& text = (*at)->text;
    const bool sets_up_env =
        after_env && (text == "-i" || (contains(text, '=') && !text.starts_with('-')));
    after_env = sets_up_env || guess::is_env(text);
    if (after_env) continue;
    if (!guess::can_be_dropped_before_make(text)) break;
    dropped.push_back(*at);
  }
  if (at == words.end()) return false;
  if (words.end() - at > 1 && at[0]->text == program_path() && at[1]->text == "--run") {
    dropped.push_back(at[1]);
  } else if (!is_make((*at)->text)) {
    return false;
  }
  for (const ShellWord* word : dropped) edits.replace(word->raw, "");
  edits.replace((*at)->raw, replacement);
  return true;
}

}  // namespace mk2ninja
