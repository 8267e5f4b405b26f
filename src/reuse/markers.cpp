#include "mk2ninja/reuse/markers.h"

#include <algorithm>

#include "mk2ninja/base/text.h"
#include "mk2ninja/base/words.h"

namespace mk2ninja {
namespace {

struct MarkerRow {
  Family family;
  Marker::Kind kind;
  std::string_view words;  ///< A tilde stands for a blank.
};

/// The rows of `shell` also hold for bash, and those of `compiler` for clang.
constexpr MarkerRow kMarkers[] = {
    {Family::shell, Marker::Kind::stamps, "-nt -ot"},
    {Family::shell, Marker::Kind::inodes, "-ef"},
    {Family::shell, Marker::Kind::process_id, "$$ ${$} $! BASHPID"},
    {Family::shell, Marker::Kind::varies, "PPID OLDPWD SHLVL"},
    {Family::shell, Marker::Kind::input, "-t~0"},
    {Family::bash, Marker::Kind::clock, "SECONDS EPOCHSECONDS EPOCHREALTIME %( @P} [~-N test~-N"},
    {Family::bash, Marker::Kind::random, "RANDOM SRANDOM"},
    {Family::getconf, Marker::Kind::varies, "_AVPHYS_PAGES"},
    {Family::compiler, Marker::Kind::clock,
     "__TIME__ __TIMESTAMP__ __TIME_NUM__ __UTC_TIME__ __POSIX_TIME__"},
    {Family::compiler, Marker::Kind::stamps, "GCC~dependency"},
    {Family::awk, Marker::Kind::clock, "systime strftime"},
    {Family::awk, Marker::Kind::random, "rand srand PROCINFO"},
    {Family::git, Marker::Kind::clock,
     "=relative =human =~relative =~human :relative :human auto: %ar %cr %ah %ch @{"},
    {Family::cmake, Marker::Kind::clock, "TIMESTAMP"},
    {Family::cmake, Marker::Kind::random, "RANDOM cmake_host_system_information"},
    {Family::find, Marker::Kind::clock, "%a %A"},
};

bool belongs_to(Family family, Family wider) {
  return family == wider || (family == Family::bash && wider == Family::shell) ||
         (family == Family::clang && wider == Family::compiler);
}

}  // namespace

bool has_markers(Family family) {
  return std::any_of(std::begin(kMarkers), std::end(kMarkers),
                     [family](const MarkerRow& row) { return belongs_to(family, row.family); });
}

std::vector<Marker> find_markers(Family family, std::string_view text) {
  std::vector<Marker> found;
  for (const MarkerRow& row : kMarkers) {
    if (!belongs_to(family, row.family)) continue;
    for (const std::string_view spelling : Words(row.words)) {
      std::string word = replace_all(spelling, "~", " ");
      if (has_whole_word(text, word)) found.push_back({row.kind, std::move(word)});
    }
  }
  return found;
}

bool has_whole_word(std::string_view text, std::string_view word) {
  const bool starts_name = is_word_char(word.front()) || word.front() == '-' || word.front() == '/';
  for (std::size_t at = 0; (at = text.find(word, at)) != kNotFound; ++at) {
    const std::size_t end = at + word.size();
    const bool joins_before = starts_name && at > 0 && is_word_char(text[at - 1]);
    const bool joins_after = is_word_char(word.back()) && !word.starts_with('%') &&
                             end < text.size() && is_word_char(text[end]);
    if (!joins_before && !joins_after) return true;
  }
  return false;
}

}  // namespace mk2ninja
