#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/os/host.h"

namespace mk2ninja {

/// Evaluation's one window on the world. It can note each answer that it gives, for two purposes.
/// A *recording* covers one evaluation, and goes into its snapshot. A *history* covers all that a
/// make looks at, while it builds too, and tells whether the whole make can be skipped next time.
class Observer {
 public:
  explicit Observer(Effects& effects, Host host = {})
      : effects_(effects), host_(host), directories_(host.disk) {}

  void start_recording();
  /// Whether answers are noted, for either purpose.
  bool is_recording() const { return recording_ || history_; }
  /// A pipe or a device gives its content once, so no check could tell whether that still holds.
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
  /// Ends the history without the work of completing its facts.
  void drop_history();

  void set_replay(Replay replay) { replay_ = std::move(replay); }
  /// Drops the results that were good for one evaluation only.
  void end_replay() { replay_.done.clear(); }

  FileContent read(Name path);
  /// The first half of `read`, which any thread may call. Whoever uses the content must then pass
  /// it to `note_read`.
  FileContent read_ahead(const char* path) const { return host_.disk.read(path); }
  void note_read(Name path, const FileContent& content, bool is_depfile = false);
  /// The caller has drawn conclusions from the modification time of this file.
  void note_time(Name path);
  bool exists(std::string_view path);
  bool is_directory(const std::string& path);
  /// What is in one of the system's directories. Those hardly ever change, and would be costly to
  /// check before each build, so the answer is not noted.
  FileState system_file(const std::string& path, Links links) const {
    return host_.disk.state(path.c_str(), links);
  }
  /// It is not noted either, since every snapshot belongs to one directory.
  static std::string working_directory();
  Strings members_of(const std::string& archive);
  /// Whether the archive has this member, with a date. Only the history notes it.
  bool has_member(const ArchiveMember& name);
  /// The home directory of `user`, or of the current user if that is empty.
  std::optional<std::string> home_of(const std::string& user);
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

  /// What is asked of these three directly is not noted.
  const Disk& disk() const { return host_.disk; }
  Effects& effects() { return effects_; }
  DirectoryCache& directories() { return directories_; }

 private:
  /// For a time that no recording depends on.
  void note_time_in_history(Name path);
  DirectoryFact& fact_about(Name directory);
  FileFact time_fact(Name path) const {
    return FileFact::of_time(path.str(), host_.disk.stamp(path.c_str()));
  }
  void close_stage();
  /// Returns the stages so far, which the history keeps too.
  Observations restart_stages();
  /// Fills in the result from the replay, if that has one.
  bool recall(Effect& effect);
  void glob_below(const std::string& prefix, std::string_view rest, Strings& found);

  Effects& effects_;
  Host host_;
  DirectoryCache directories_;
  Replay replay_;
  Observations stages_{1};
  std::optional<Observations> history_;
  std::unordered_map<Name, std::size_t, NameHash> open_facts_;  // Indexes into the last stage.
  bool recording_ = false;
  bool read_a_stream_ = false;
};

}  // namespace mk2ninja
