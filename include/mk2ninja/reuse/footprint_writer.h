#pragma once

#include <map>
#include <unordered_map>

#include "mk2ninja/reuse/footprint.h"

namespace mk2ninja {

/// Adds to a footprint. Only `finish` needs the main thread.
class FootprintWriter {
 public:
  explicit FootprintWriter(std::string state_folder);

  /// Where a path leads.
  struct Place {
    enum class Area : std::uint8_t {
      files,
      system,  ///< /proc and /sys, where stamps mean nothing.
      own,     ///< The state folder, which make would not have found there.
    };
    Area area = Area::files;
    std::string path;
    PathFact* fact = nullptr;  ///< Null outside `files`, and if the way there is blocked.
    FileState now;
  };
  /// Walks as the kernel would. `directory` must be absolute and free of links.
  Place look(std::string_view directory, std::string_view path, bool follows_link = true);
  void will_read(const Place& place);
  /// Returns false if the file is too large to be compared afterwards.
  bool will_write(const Place& place);
  void will_list(const std::string& directory);
  /// An entry has come or gone there, which gives the directory a new time.
  void entry_has_changed(std::string_view path);
  /// Adds a file of the state folder that does matter, although `look` passes over that folder.
  void add_stamp(const std::string& path) { fact_at(path).needs_stamp = true; }
  void add_listing(ListingFact listing) { footprint_.listings.push_back(std::move(listing)); }
  /// Takes in the footprint of a part of the step.
  void add(Footprint part);

  bool is_in_tree(std::string_view path) const;
  Footprint finish();

 private:
  Place::Area area_of(std::string_view path) const;
  PathFact& fact_at(const std::string& path);
  Place place_at(const std::string& path);

  std::string state_folder_;
  Footprint footprint_;
  std::unordered_map<std::string_view, PathFact*> index_;
  std::map<std::string, Listing> listed_;
};

}  // namespace mk2ninja
