#include "mk2ninja/ninja/layout.h"

#include <climits>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// Whether this is a second name that can be told from the names in a makefile.
bool is_second_name(std::string_view name) { return leads_through_own_process(name); }

}  // namespace

Layout::Layout(std::string_view manifest)
    : manifest_(normalize_path(manifest)),
      folder_(manifest_ == kDefaultManifest ? std::string(kStateFolder)
                                            : concat(kStateFolder, "/for-", flatten(manifest_))) {}

bool Layout::is_internal(std::string_view name) const {
  return is_within(name, folder_) || is_second_name(name);
}

bool Layout::is_read_only() const { return !is_writable(folder_) && is_directory(folder_); }

void Layout::create() const {
  if (const auto elsewhere = link_target(std::string(kStateFolder))) make_directory(*elsewhere);
  for (const std::string& folder : {std::string(kStateFolder), folder_, parts()}) {
    make_directory(folder);
  }
  mark_as_state_folder(kStateFolder);
}

void Layout::create_if_removed() const {
  try {
    if (!is_directory(folder_)) create();
  } catch (const Error&) {
    // Ninja will say what it cannot write.
  }
}

bool Layout::disable_build_log() const {
  const std::string log = file(".ninja_log");
  const bool had_log = is_regular_file(log);
  make_link("/dev/null", log);
  return had_log;
}

void Layout::note_terminal(bool is_terminal) const {
  if (!is_terminal) {
    remove_file(terminal());
  } else if (!entry_exists(terminal())) {
    open_lock_file(terminal());
  }
}

std::string flatten(std::string_view name) {
  constexpr std::size_t kLongest = 100;
  std::string flat(name.substr(0, kLongest));
  for (char& c : flat) {
    if (!is_word_char(c) && c != '-' && (c != '.' || &c == flat.data())) c = '_';
  }
  return flat == name ? flat : concat(flat, "-", to_hex(hash_bytes(name)).substr(0, 8));
}

bool is_simplified(std::string_view path) {
  return !contains(path, "./") && !contains(path, "//") && !path.ends_with('/') &&
         !path.ends_with('.');
}

Name simplified(Name path) {
  return is_simplified(path.text()) ? path : Name(normalize_path(path.text()));
}

bool may_change_when_simplified(Name path) {
  std::string_view rest = path.text();
  while (rest.starts_with("../")) rest.remove_prefix(3);
  return contains(rest, "/../") || rest.ends_with("/..");
}

bool is_spellable(std::string_view path) {
  static constexpr ByteSet kUnspellable("|\n\r");
  return !kUnspellable.occurs_in(path);
}

bool can_be_ninja_target(std::string_view word) {
  // Ninja stops if it cannot ask for a target's time, and up to 1.11 at a path of many parts.
  constexpr std::ptrdiff_t kMostSlashes = 59;
  for (const std::string_view part : split(word, "/")) {
    if (part.size() > NAME_MAX) return false;
  }
  return !word.empty() && word.size() < PATH_MAX && word.find_first_of("\r\n") == kNotFound &&
         !word.ends_with('^') && std::ranges::count(word, '/') <= kMostSlashes;
}

std::string second_name(std::string_view path) {
  const std::string normal = normalize_path(path);
  if (shows_processes() && !normal.starts_with("..")) return path_through_own_process(normal);
  return absolute_path(current_directory(), normal);
}

}  // namespace mk2ninja
