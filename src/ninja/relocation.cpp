#include "mk2ninja/ninja/relocation.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kAroundPaths = " \t\n=:;,'\"";

/// Where `text` next has a path that is `directory` or leads through it, as in `-I/dir/include`.
std::size_t find_path(std::string_view text, std::string_view directory, std::size_t from = 0) {
  for (std::size_t at = from; directory != "/" && (at = text.find(directory, at)) != kNotFound;
       ++at) {
    const std::string_view before = text.substr(0, at);
    const std::string_view lead = before.substr(before.find_last_of(kAroundPaths) + 1);
    const std::string_view after = text.substr(at + directory.size());
    const bool starts = lead.empty() || (lead.starts_with('-') && !contains(lead, '/'));
    if (starts && (after.empty() || after[0] == '/' || contains(kAroundPaths, after[0]))) return at;
  }
  return kNotFound;
}

void replace_paths(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = find_path(text, from, at)) != kNotFound; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

class Move {
 public:
  Move(const Strings& from, const std::string& to)
      : from_(from), to_(to), old_top_(from.front()), new_top_(to) {
    while (old_top_ != "/" && file_part(old_top_) == file_part(new_top_)) {
      old_top_ = parent_directory(old_top_);
      new_top_ = parent_directory(new_top_);
    }
  }

  void apply(std::string_view name, std::string& text) const {
    // After `mk2ninja -C DIR`, PWD is a directory above the tree.
    if (name == "PWD" && find_path(from_.front(), text) == 0) return replace_parent(text);
    if (!is_one_of(name, {"HOME", "PATH"})) refuse_unclear_paths(name, text);
    for (const std::string& directory : from_) replace_paths(text, directory, to_);
  }

 private:
  void replace_parent(std::string& parent) const {
    std::string_view moved = to_;
    for (std::string_view old = from_.front(); old.size() > parent.size();
         old = parent_directory(old)) {
      moved = parent_directory(moved);
    }
    parent = moved;
  }

  void refuse_unclear_paths(std::string_view name, std::string_view text) const {
    for (std::size_t at = 0; (at = find_path(text, old_top_, at)) != kNotFound; ++at) {
      if (find_path(text, from_.front(), at) == at) continue;
      const std::string_view rest = text.substr(at + old_top_.size());
      const std::string_view below = rest.substr(0, rest.find_first_of(kAroundPaths));
      const std::string_view entry = below.substr(0, below.find('/', 1));
      const bool stayed_behind =
          entry_exists(concat(old_top_, entry)) && !entry_exists(concat(new_top_, entry));
      if (stayed_behind) continue;
      throw Error(concat("the tree has moved from ", from_.front(), ", and the saved ", name,
                         " names a place beside it; run mk2ninja again"));
    }
  }

  const Strings& from_;
  const std::string& to_;
  // The directories that were renamed or copied, if the tree only came along with them.
  std::string_view old_top_;
  std::string_view new_top_;
};

}  // namespace

Settings relocate(Settings settings, const std::string& directory) {
  if (settings.directories.empty() || settings.directories.front() == directory) return settings;
  const Move move(settings.directories, directory);
  for (std::string& argument : settings.arguments) {
    // The manifest is wherever Ninja has found it.
    if (argument.starts_with("--output=")) continue;
    move.apply(concat("argument ", argument), argument);
  }
  for (auto& [name, value] : settings.environment) {
    if (value) move.apply(name, *value);
  }
  return settings;
}

}  // namespace mk2ninja
