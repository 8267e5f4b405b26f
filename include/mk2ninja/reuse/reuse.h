// Skipping what would change nothing. docs/reuse.md has the rules.
//
// A Step is one command, and a MakeCall all that one of our processes does. Both are replayed from
// a Record. This is what they share within a process.
#pragma once

#include <optional>

#include "mk2ninja/host/parent_channel.h"
#include "mk2ninja/reuse/journal.h"
#include "mk2ninja/reuse/mode.h"
#include "mk2ninja/reuse/step_log.h"

namespace mk2ninja {

class Reuse {
 public:
  /// Takes our variable out of `environment`: makefiles and snapshots must not depend on it.
  Reuse(Console& console, Environment& environment);

  /// The stricter of two modes counts.
  void ask_for(ReuseMode mode) { mode_ = std::max(mode_, mode); }
  /// Nothing is reused without one. Call in the directory where commands will run.
  void use_state_folder(const std::string& folder);
  /// For the first of our processes in a build.
  void begin_build() const;
  /// With a reason, recipes and whole makes run whatever their records say.
  void set_ban(Reason reason) { ban_ = reason; }
  /// Writes what was collected.
  void close();

  bool is_on() const { return mode_ != ReuseMode::off && store_; }
  bool verifies() const { return mode_ == ReuseMode::verify; }
  Reason ban() const { return ban_; }
  bool has_found_wrong_record() const { return has_found_wrong_record_; }
  /// For `--stats`.
  std::string report(const std::function<Location(Name)>& locate) const;

  /// All that a command can depend on, other than files. `kind` keeps the kinds of step apart.
  Hash key_of(std::string_view kind, const Launch& launch);
  void pass_on(Launch& launch) const;
  void replay_output(const Transcript& output) const;
  /// Complains if a run that `record` would have stood for has come out otherwise.
  void verify(Location location, std::string_view label, const Record& record, const Record& run);

  Console& console() const { return console_; }
  const std::string& directory() const { return directory_; }
  const std::string& state_folder() const { return state_folder_; }
  /// These two only while it is on.
  const RecordStore& store() const { return *store_; }
  StepLog& log() { return *log_; }

  Journal journal;
  /// The way to the make above, if one listens.
  std::optional<ReportOutbox> outbox = ReportOutbox::find();
  /// Once the system has refused a trace, no more are tried.
  Obstacle refusal;

 private:
  Console& console_;
  ReuseMode mode_ = ReuseMode::on;
  Reason ban_ = Reason::not_default_goals;
  std::string state_folder_;
  std::string directory_;
  std::string surroundings_;
  std::optional<RecordStore> store_;
  std::optional<StepLog> log_;
  bool has_found_wrong_record_ = false;
};

}  // namespace mk2ninja
