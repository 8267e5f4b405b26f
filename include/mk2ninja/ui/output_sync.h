#pragma once

#include "mk2ninja/exec/events.h"

namespace mk2ninja {

/// `-O`: holds back each job's output and prints it in one piece. So it does with what reading the
/// makefiles prints.
class OutputSync final : public BuildListener {
 public:
  OutputSync(Console& console, const Environment& environment)
      : console_(console), environment_(environment) {}

  /// Holds output back as `-Otarget` does, in this process only, so that a status line stays whole.
  void hold_for_status_line() { mode_ = Mode::target; }

  void reading_began(Session& session) override;
  void reading_ended(Session& session) override;
  void session_prepared(Session& session) override;
  /// After an error in a makefile, its message is the last of what was held.
  void session_ended(Session& session) override { reading_ended(session); }
  void job_created(Job& job) override;
  void build_ended() override;

 private:
  enum class Mode { none, line, target, recurse };
  class HeldOutput;

  /// Writes the name of the lock that sub-makes share into the options.
  void configure(MakeOptions& options);
  /// Whether each piece of output gets its own "Entering directory" and "Leaving directory".
  bool announces_each_piece() const { return !lock_path_.empty() && mode_ != Mode::recurse; }

  Console& console_;
  const Environment& environment_;
  Mode mode_ = Mode::none;
  std::string lock_path_;
  bool owns_lock_ = false;
  std::unique_ptr<JobOutput> reading_;
  Console::Capture capture_before_reading_;
};

}  // namespace mk2ninja
