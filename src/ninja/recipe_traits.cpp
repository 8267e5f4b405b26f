#include "mk2ninja/ninja/recipe_traits.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/syntax/shell_words.h"

namespace mk2ninja {

bool may_change_files(const ExpandedRecipe& recipe) {
  for (const Command& command : recipe.commands) {
    if (command.text.find_first_of(">`") != kNotFound || contains(command.text, "$(")) return true;
    for (const Strings& words : sketch_commands(command.text)) {
      if (!is_one_of(file_part(words.front()),
                     {"mkdir", "echo", "printf", ":", "true", "test", "[", "sleep"})) {
        return true;
      }
    }
  }
  return false;
}

DirectoryUse directory_use(const ExpandedRecipe& recipe, std::string_view target) {
  const std::string path = normalize_path(target);
  const auto leads_to_target = [&path](const std::string& word) {
    return !word.empty() && path.starts_with(normalize_path(word) + "/");
  };
  DirectoryUse use = DirectoryUse::unknown;
  for (const Command& command : recipe.commands) {
    for (const Strings& words : sketch_commands(command.text)) {
      if (std::none_of(words.begin() + 1, words.end(), leads_to_target)) continue;
      const std::string_view program = file_part(words.front());
      if (program == "rm" || (has(words, "-p") && contains(command.text, "mkdir")) ||
          (program == "install" && has(words, "-d"))) {
        if (use == DirectoryUse::unknown) use = DirectoryUse::tolerant;
      } else if (is_one_of(program,
                           {"mkdir", "git", "svn", "hg", "mv", "cp", "ln", "test", "[", "if"}) &&
                 use != DirectoryUse::tolerant) {
        return DirectoryUse::exclusive;
      }
    }
  }
  return use;
}

}  // namespace mk2ninja
