#include "mk2ninja/audit/recipe_trace.h"

#include "mk2ninja/os/locale.h"

namespace mk2ninja {

bool ListingTrace::covers(const std::string& entry) const {
  const auto matches = [&entry](const std::string& each) { return matches_wildcard(each, entry); };
  return has(names, hash_bytes(entry)) || std::any_of(wildcards.begin(), wildcards.end(), matches);
}

bool RecipeTrace::leaves_files() const {
  return std::any_of(files.begin(), files.end(),
                     [](const FileTrace& file) { return file.writes && file.remains; });
}

}  // namespace mk2ninja
