#include "mk2ninja/make/eval/search_paths.h"

#include "mk2ninja/base/words.h"

namespace mk2ninja {

Strings split_search_path(std::string_view text) {
  Strings directories;
  const std::string spaced = replace_all(text, ":", " ");
  for (std::string_view directory : Words(spaced)) {
    if (directory.size() > 1 && directory.ends_with('/')) directory.remove_suffix(1);
    if (directory != ".") directories.emplace_back(directory);
  }
  return directories;
}

void apply_vpath_directive(Database& database, std::string_view text) {
  const std::string_view word = take_word(text);
  if (word.empty()) return database.search_paths.clear();
  Pattern pattern(word);
  if (trim(text).empty()) {
    std::erase_if(database.search_paths,
                  [&](const SearchPath& path) { return path.pattern == pattern; });
  } else {
    database.search_paths.push_back({std::move(pattern), split_search_path(text)});
  }
}

}  // namespace mk2ninja
