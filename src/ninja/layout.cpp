#include "mk2ninja/ninja/layout.h"

#include "mk2ninja/base/hash.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/cache_folder.h"
#include "mk2ninja/ninja/ninja_paths.h"

namespace mk2ninja {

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

}  // namespace mk2ninja
