#pragma once

#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

#include "mk2ninja/host/directory_cache.h"
#include "mk2ninja/host/effects.h"
#include "mk2ninja/host/observations.h"

namespace mk2ninja {

/// Results that are already known, so that a command does not run twice in one build.
struct Replay {
  /// Effects that a failed check has just carried out, in order.
  std::deque<Effect> done;
  /// Commands that `--stable-shell` vouches for.
  std::multimap<std::string, Effect, std::less<>> stable;
};

/// Evaluation's one window on the world. While recording, it notes each answer that it gives.
class Observer {
 public:
  explicit Observer(Effects& effects) : effects_(effects) {}

  void start_recording();
  bool is_recording() const { return recording_ || history_; }
  /// Then no check could tell whether the observations hold.
  bool has_read_a_stream() const { return read_a_stream_; }
  /// What has been seen so far. Recording goes on.
  const Observations& observations();
  /// Ends the recording.
  Observations take_observations();
  /// From now on, all that is seen is kept as well, whether or not a recording is under way.
  void start_history();
  /// Adds what a snapshot had seen, once a check has vouched for it.
  void add_to_history(Observations observations);
  /// Ends the history. Its stages have no effects, and are in no order.
  Observations take_history();
  /// Ends it at no cost.
  void drop_history();

  void set_replay(Replay replay) { replay_ = std::move(replay); }
  /// Drops the results that were good for one evaluation only.
  void end_replay() { replay_.done.clear(); }

  FileContent read(Name path);
  /// For a file that the caller has read itself.
  void note_read(Name path, const FileContent& content, FileFact::Kind kind);
  void note_time(Name path);
  /// For a time that no recording depends on.
  void note_time_in_history(Name path);
  bool exists(std::string_view path);
  /// The existing files that a wildcard names, in the order of the locale.
  Strings glob(std::string_view wildcard);
  /// The caller has drawn conclusions from which entries of `directory` match `wildcard`.
  void note_wildcard(Name directory, std::string_view wildcard);
  /// Empty if the file is missing.
  std::string resolve_links(const std::string& path);
  /// Fills in the effect's output and status.
  void perform(Effect& effect);
  /// Call before and after anything else that may change files.
  void disk_changes();

  /// Unrecorded.
  DirectoryCache& directories() { return directories_; }

 private:
  DirectoryFact& fact_about(Name directory);
  void close_stage();
  /// Returns the stages so far, which the history keeps too.
  Observations restart_stages();
  bool recall(Effect& effect);
  void glob_below(const std::string& prefix, std::string_view rest, Strings& found);

  Effects& effects_;
  DirectoryCache directories_;
  Replay replay_;
  Observations stages_{1};
  std::optional<Observations> history_;
  std::unordered_map<Name, std::size_t, NameHash> open_facts_;  // Indexes into the last stage.
  bool recording_ = false;
  bool read_a_stream_ = false;
};

}  // namespace mk2ninja
