#include "mk2ninja/exec/race_hint.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/missing_files.h"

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

}  // namespace mk2ninja
