#include "mk2ninja/facts/observations.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/locale.h"
#include "mk2ninja/os/own_files.h"

namespace mk2ninja {

bool DirectoryFact::asks_for(std::string_view name) const {
  if (std::binary_search(names.begin(), names.end(), hash_bytes(name))) return true;
  const auto matches_name = [name](const std::string& wildcard) {
    return matches_wildcard(wildcard, name);
  };
  return std::any_of(wildcards.begin(), wildcards.end(), matches_name) &&
         !is_own_entry(path.text(), name);
}

std::vector<Hash> DirectoryFact::answer(const Listing& listing) const {
  std::vector<Hash> hashes;
  for (const Listing::Entry& entry : listing.entries()) {
    if (asks_for(entry.name)) hashes.push_back(key_of(entry));
  }
  std::sort(hashes.begin(), hashes.end());
  return hashes;
}

bool Effect::same_request(const Effect& other) const {
  return kind == other.kind && subject == other.subject && text == other.text &&
         arguments == other.arguments;
}

}  // namespace mk2ninja
