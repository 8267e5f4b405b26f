// Skipping what would change nothing. docs/reuse.md has the rules.
//
// A Step is one command, and a MakeStep all that one of our processes does. Both are replayed from
// a Record. This is what they share within a process.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/os/host.h"
#include "mk2ninja/os/parent_channel.h"
#include "mk2ninja/reuse/cache/recipe_cache.h"
#include "mk2ninja/reuse/footprint.h"
#include "mk2ninja/reuse/record.h"
#include "mk2ninja/reuse/trace_budget.h"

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
  /// Takes in all but the output.
  void add_step(Record step);
  /// The volatile inputs that the make has used itself go here.
  VolatileUse& volatile_use() { return volatile_use_; }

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
  Day day_ = 0;
  Time duration_ = 0;
  VolatileUse volatile_use_;
  bool traces_all_ = false;
  // Most makes that do any work never need these as facts.
  std::vector<std::pair<Name, Time>> times_;
  NameSet compared_;
};

enum class ReuseMode : std::uint8_t { on, verify, off };

/// It takes the mode, and whether the goals are the default ones, down to sub-makes.
inline constexpr std::string_view kReuseVariable = "MK2NINJA_REUSE";

/// As that variable has it.
inline std::string_view word_for(ReuseMode mode) {
  if (mode == ReuseMode::on) return "on";
  return mode == ReuseMode::verify ? "verify" : "off";
}

/// A step that had to run.
struct StepRun {
  Location location;
  std::string label;  ///< A target, or `$(shell)`.
  NotCacheable not_cacheable;
  Time duration = 0;
};

class Reuse {
 public:
  /// Takes our variable out of `environment`: makefiles and snapshots must not depend on it.
  Reuse(Console& console, Environment& environment, Host host = {});

  /// The stricter of two modes counts.
  void ask_for(ReuseMode mode) { mode_ = std::max(mode_, mode); }
  /// Nothing is reused without a state folder. Call it in the directory where commands will run.
  void use_state_folder(const std::string& folder);
  /// Tidies the state folder for a new build. The first of our processes in that calls it.
  void begin_build() const;
  /// Each of our processes calls it at its end.
  void close();
  /// Unless the reason is `none`, recipes and whole makes run whatever their records say.
  void disable_because(MissReason reason) { disabled_because_ = reason; }
  /// Any other goal, such as `check`, may be named just to have its commands run.
  void disable_unless_default_goals(bool are_default) {
    disable_because(are_default ? MissReason::none : MissReason::not_default_goals);
  }

  bool is_on() const { return mode_ != ReuseMode::off && store_; }
  ReuseMode mode() const { return mode_; }
  bool verifies() const { return mode_ == ReuseMode::verify; }
  MissReason disabled_because() const { return disabled_because_; }
  bool has_found_wrong_record() const { return has_found_wrong_record_; }

  /// Whether commands may come from the cache, as far as the options go.
  bool wants_cache() const { return mode_ != ReuseMode::off && cache.is_wanted(); }

  /// What the command can learn without its arguments, its environment or a file.
  std::string surroundings_of(const Launch& launch);
  /// `kind` keeps the kinds of step apart.
  StepKey key_of(std::string_view kind, const Launch& launch);
  /// Tells any sub-make below the launch of our mode, and whether the goals are the default ones.
  void pass_on(Launch& launch) const;
  void replay_output(const Transcript& output) const;
  /// Complains if a run that `record` would have stood for has come out otherwise.
  void verify(Location location, std::string_view label, const Record& record, const Record& run);
  /// Does nothing if `difference` is empty.
  void complain(Location location, std::string_view label, std::string_view difference);

  const Host& host() const { return host_; }
  Console& console() const { return console_; }
  const std::string& directory() const { return directory_; }
  const std::string& state_folder() const { return state_folder_; }
  /// These two are there only while reuse is on.
  TraceBudget& budget() { return *budget_; }
  const RecordStore& store() const { return *store_; }

  Journal journal;
  RecipeCache cache;
  std::function<void(const StepRun&)> on_step_run = [](const StepRun&) {};
  /// The way to the make above, if one listens.
  std::optional<ReportOutbox> outbox = ReportOutbox::find();
  /// Once the system has refused a trace, no more are tried.
  NotCacheable refusal;

 private:
  Host host_;
  Console& console_;
  ReuseMode mode_ = ReuseMode::on;
  MissReason disabled_because_ = MissReason::not_default_goals;
  std::string state_folder_;
  std::string directory_;
  std::string surroundings_;
  std::optional<RecordStore> store_;
  std::optional<TraceBudget> budget_;

  bool has_found_wrong_record_ = false;
};

}  // namespace mk2ninja
