#include "mk2ninja/audit/race_hint.h"

#include "mk2ninja/audit/missing_files.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/reuse/markers.h"

namespace mk2ninja {

void RaceHint::suspect(std::string_view line, const Strings& own) {
  for (std::string& path : missing_files_of(line)) {
    const auto is_it = [&path](const std::string& each) { return normalize_path(each) == path; };
    if (std::none_of(own.begin(), own.end(), is_it)) missing_.push_back(std::move(path));
  }
}

void RaceHint::give(Console& console, const IsMade& is_made) {
  for (const std::string& path : std::exchange(missing_, {})) {
    if (!disk_.has_entry(path) && !is_made(path)) continue;
    console.always_give_hints();
    return console.hint(concat("'", path,
                               "' was missing, and another target may not have made it in time. "
                               "mk2ninja --audit finds such races, and learns the order"));
  }
}

bool is_named_by_makefile_nearby(std::string_view path) {
  for (std::string_view folder = directory_part(path); !folder.empty();
       folder = directory_part(folder.substr(0, folder.size() - 1))) {
    for (const std::string_view makefile : kDefaultMakefiles) {
      if (has_whole_word(read_file(concat(folder, makefile)).text, file_part(path))) return true;
    }
  }
  return false;
}

}  // namespace mk2ninja
