// The files that a step has looked at or written, each as it was beforehand.
//
// Every fact is about one name, without following links: a path through a link gives a fact for the
// link and one for each directory on the way. So one lstat checks a fact, and two spellings of a
// file are one fact.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/reuse/not_cacheable.h"

namespace mk2ninja {

/// A fact, and what the step has done to the file.
struct FootprintFile : FileFact {
  Time written_at = 0;  ///< When the step first wrote it, by the monotonic clock, or 0.
  /// This is set if the step leaves the file the same but newer. A replay then touches it.
  Time touched_at = 0;
  /// It was seen in two states. That is fine only if some part of the step wrote it.
  bool is_disputed = false;
  unsigned lookups = 0;  ///< How often a path has led to it or through it. No record keeps this.

  bool is_touched_by_replay() const { return touched_at != 0 && state.exists(); }
};

/// What a step has asked of the entries of one directory, and the answer.
struct ListingFact {
  DirectoryFact asked;
  bool is_whole = false;  ///< All entries were seen, with their types and in their order.
  Hash digest = 0;        ///< The hash of all that, if `is_whole`.

  auto fields() { return std::tie(asked, is_whole, digest); }
};

struct Footprint {
  std::deque<FootprintFile> paths;
  std::vector<ListingFact> listings;

  struct Check {
    NotCacheable change;
    bool is_worth_saving = false;  ///< The next check would have less to read.
    /// Only content has changed, and no time, so the facts may come to hold again.
    bool may_recur = true;
  };
  /// Compares the facts with the disk, and makes them say what is there now.
  Check bring_up_to_date();
  /// Call when the step, which began at `start`, has ended. Returns what it has not left as it was,
  /// and notes the files that it has only given a newer time.
  NotCacheable compare_after_run(Time start);
  /// The step has just run again, or been replayed.
  void note_writes_now();
  /// Does to the files what the step would. Returns false if it cannot.
  bool repeat_touches();
  bool has_touches() const;
  Strings touched_files() const;
};

/// Where a path leads.
struct Place {
  enum class Area : std::uint8_t {
    files,
    system,  ///< /proc and /sys, where stamps mean nothing.
    own,     ///< The state folder, which make would not have found there.
  };
  Area area = Area::files;
  std::string path;
  FootprintFile* fact = nullptr;  ///< Null outside `files`, and if the way there is blocked.
  FileState now;
};

/// Adds to a footprint. Only `finish` needs the main thread.
class FootprintWriter {
 public:
  /// Without `notes_content` it reads no file, and the footprint is not fit for a record.
  explicit FootprintWriter(std::string state_folder, bool notes_content = true)
      : state_folder_(std::move(state_folder)), notes_content_(notes_content) {}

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

  std::size_t size() const { return footprint_.paths.size(); }
  bool is_in_tree(std::string_view path) const;
  /// Whether a path has led into the tree from outside, or out of it from within.
  bool has_crossed_border_of_tree() const { return has_crossed_border_; }
  Footprint finish();

 private:
  Place::Area area_of(std::string_view path) const;
  FootprintFile& fact_at(const std::string& path);
  Place place_at(const std::string& path);

  std::string state_folder_;
  bool notes_content_;
  bool has_crossed_border_ = false;
  Footprint footprint_;
  std::unordered_map<std::string_view, FootprintFile*> index_;
  std::map<std::string, Listing> listed_;
};

}  // namespace mk2ninja
