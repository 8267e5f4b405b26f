#include "mk2ninja/host/observations.h"

#include <fnmatch.h>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// Rules out most names before fnmatch has to look at them.
bool matches(const std::string& wildcard, std::string_view name) {
  const char last = wildcard.back();
  if (!contains("*?]", last) && name.back() != last) return false;
  return fnmatch(wildcard.c_str(), name.data(), FNM_PERIOD) == 0;
}

}  // namespace

std::vector<Hash> DirectoryFact::answer(const Listing& listing) const {
  std::vector<Hash> hashes;
  for (const Listing::Entry& entry : listing.entries()) {
    const Hash hash = hash_bytes(entry.name);
    const auto matches_entry = [&](const std::string& wildcard) {
      return matches(wildcard, entry.name);
    };
    if (std::binary_search(ignored.begin(), ignored.end(), hash)) continue;
    if (std::binary_search(names.begin(), names.end(), hash) ||
        std::any_of(wildcards.begin(), wildcards.end(), matches_entry)) {
      hashes.push_back(hash);
    }
  }
  std::sort(hashes.begin(), hashes.end());
  return hashes;
}

bool Effect::same_request(const Effect& other) const {
  return kind == other.kind && subject == other.subject && text == other.text &&
         arguments == other.arguments;
}

}  // namespace mk2ninja
