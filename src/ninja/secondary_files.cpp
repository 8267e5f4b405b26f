#include "mk2ninja/ninja/secondary_files.h"

#include <utility>

#include "mk2ninja/facts/directory_cache.h"

namespace mk2ninja {

Name SecondaryFiles::update() {
  Name changed;
  DirectoryCache directories;
  std::vector<bool> exists(files.size());
  for (std::size_t i = files.size(); i-- > 0;) {
    File& file = files[i];
    exists[i] = directories.exists(file.path.text());
    const auto may_be_up_to_date = [&](std::uint32_t at) {
      return at < files.size() && (exists[at] || files[at].skipped);
    };
    const bool skipped =
        file.is_secondary && !exists[i] &&
        std::any_of(file.dependents.begin(), file.dependents.end(), may_be_up_to_date);
    if (std::exchange(file.skipped, skipped) != skipped) changed = file.path;
  }
  return changed;
}

}  // namespace mk2ninja
