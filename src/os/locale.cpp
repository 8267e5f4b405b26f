#include "mk2ninja/os/locale.h"

#include <fnmatch.h>
#include <langinfo.h>

#include <clocale>
#include <cstring>

namespace mk2ninja {

namespace {

/// As for make, one category that is not installed leaves all of them at "C".
locale_t user_locale() {
  static const locale_t locale = [] {
    const locale_t wanted = newlocale(LC_ALL_MASK, "", nullptr);
    return wanted != nullptr ? wanted : newlocale(LC_ALL_MASK, "C", nullptr);
  }();
  return locale;
}

std::string_view name_of(int category) {
  return nl_langinfo_l(_NL_LOCALE_NAME(category), user_locale());
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; });
}

}  // namespace

bool matches_wildcard(const std::string& wildcard, std::string_view name) {
  // Matching by the locale is slow, and most names need no matching at all.
  const char last = wildcard.back();
  if (!contains("*?]", last) && name.back() != last) return false;
  const auto matches = [&] { return fnmatch(wildcard.c_str(), name.data(), FNM_PERIOD) == 0; };
  if (!contains(wildcard, '[') && is_ascii(name)) return matches();
  const locale_t before = uselocale(user_locale());
  const bool result = matches();
  uselocale(before);
  return result;
}

void sort_by_locale(Strings& names) {
  std::ranges::sort(names);
  if (names.size() < 2) return;
  const auto comes_before = [locale = user_locale()](const std::string& a, const std::string& b) {
    return strcoll_l(a.c_str(), b.c_str(), locale) < 0;
  };
  if (!std::ranges::is_sorted(names, comes_before)) {
    std::ranges::stable_sort(names, comes_before);
  }
}

const std::string& locale_name() {
  static const std::string name = concat(name_of(LC_CTYPE), " ", name_of(LC_COLLATE));
  return name;
}

}  // namespace mk2ninja
