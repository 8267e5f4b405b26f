#pragma once

#include <optional>

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/footprint.h"
#include "mk2ninja/reuse/record.h"

namespace mk2ninja {

/// What a make has looked at and printed, itself and through its steps. While it is closed, or
/// once the make cannot be skipped, it keeps only the reason.
class Journal {
 public:
  void open(const std::string& state_folder, Observer& observer, Console& console, bool traces_all);
  /// The caller has yet to compare the footprint with the disk.
  Record close();

  bool wants_facts() const { return files_ && !not_cacheable_; }
  /// Whether every step that runs is to be traced, since the make may be skippable as a whole.
  bool traces_all() const { return traces_all_ && wants_facts(); }
  Transcript& output() { return output_; }

  /// Something has run, or was looked at, that the journal does not have.
  void note(const NotCacheable& not_cacheable);
  void add_step(Footprint footprint, std::uint32_t day);

  void note_time(Name path, Time time) {
    if (wants_facts()) times_.emplace_back(path, time);
  }
  /// The time of a directory, or of a file that a step rewrites, counts only if it decided
  /// something.
  void note_compared(Name path) { compared_.insert(path); }
  void note_content(const std::string& path);
  void note_state_file(const std::string& path);
  void will_write(const std::string& path);

 private:
  Place look(std::string_view path);
  void add_time(std::string_view path, Time time, bool is_compared);
  void add_stage(const Stage& stage);
  void add_file(const FileFact& file);
  void add_directory(const DirectoryFact& directory);

  std::optional<FootprintWriter> files_;
  Observer* observer_ = nullptr;
  Console* console_ = nullptr;
  std::string directory_;
  NotCacheable not_cacheable_;
  Transcript output_;
  std::uint32_t day_ = 0;
  bool traces_all_ = false;
  // Most makes that do any work never need these as facts.
  std::vector<std::pair<Name, Time>> times_;
  NameSet compared_;
};

}  // namespace mk2ninja
