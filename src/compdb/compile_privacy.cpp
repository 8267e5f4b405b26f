#include "mk2ninja/compdb/compile_privacy.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/shell_words.h"
#include "mk2ninja/compdb/compile_json.h"
#include "mk2ninja/os/private_files.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

namespace {

std::string file_in(const std::string& state_folder) {
  return join_path(state_folder, "compdb-values");
}

Strings parse_values(std::string_view text) {
  Strings values;
  while (!text.empty()) values.push_back(unescape_line_breaks(take_line(text)));
  return values;
}

/// On its way to the compiler a value loses its quotes and falls into words, of which the makefile
/// may drop some. A short word by itself, such as `-g`, gives nothing away.
bool shows_among_arguments(std::string_view value, std::string_view json) {
  constexpr std::size_t kTellingLength = 8;
  if (contains(json, escape_for_json(value))) return true;
  bool some_show = false;
  bool all_show = true;
  for (const Strings& words : sketch_commands(value)) {
    for (const std::string& word : words) {
      const bool word_shows = !word.empty() && contains(json, escape_for_json(word));
      if (word_shows && word.size() >= kTellingLength) return true;
      some_show |= word_shows;
      all_show &= word_shows || word.empty();
    }
  }
  return some_show && all_show;
}

}  // namespace

void store_private_values(const EnvironmentChanges& saved, const std::string& database,
                          const std::string& state_folder) {
  const MappedFile json(database);
  Strings values = parse_values(read_file(file_in(state_folder)).text);
  std::erase_if(values, [&json](const std::string& value) {
    return !shows_among_arguments(value, json.bytes());
  });
  for (std::string& value : values_in(saved)) values.push_back(std::move(value));
  std::erase_if(values, [](const std::string& value) { return known_secrets().shows_in(value); });
  sort_and_drop_repeats(values);
  std::string text;
  for (const std::string& value : values) text += escape_line_breaks(value) + "\n";
  update_file(file_in(state_folder), text, text.empty() ? Access::shared : Access::owner_only);
}

Access access_for(std::string_view text, const std::string& database,
                  const std::string& state_folder) {
  constexpr std::uint32_t kGroupAndOthers = 077;
  const FileContent stored = read_file(file_in(state_folder));
  if (stored.error != 0) {
    // A recipe may have removed the values, and what was private must then stay so.
    const FileState old = state_of(database.c_str());
    return old.exists() && (old.mode & kGroupAndOthers) == 0 ? Access::owner_only : Access::shared;
  }
  return access_to_content(text, parse_values(stored.text), shows_among_arguments);
}

}  // namespace mk2ninja
