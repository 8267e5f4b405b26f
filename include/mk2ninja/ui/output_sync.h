#pragma once

#include <string>

#include "mk2ninja/make/eval/options.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// `-O`: holds back each job's output and prints it in one piece.
class OutputSync {
 public:
  enum class Mode { none, line, target, recurse };

  /// What one job has written so far.
  struct Held {
    Descriptor out;
    Descriptor err;  ///< Not open if both streams go to the same place.
    Console::Capture capture() const { return {out.get(), err ? err.get() : out.get()}; }
  };

  /// Writes the name of the lock that sub-makes share into the options.
  void configure(MakeOptions& options, std::string_view temporary_directory);
  /// Holds output back as `-Otarget` does, in this process only, so that a status line stays whole.
  void hold_for_status_line() { mode_ = Mode::target; }
  Mode mode() const { return mode_; }
  /// Whether each piece of output gets its own "Entering directory" and "Leaving directory".
  bool announces_each_piece() const { return !lock_path_.empty() && mode_ != Mode::recurse; }
  /// Opens the files for one job. None is open if output is not held back.
  Held hold() const;
  void flush(const Held& held, Console& console) const;
  void close();

 private:
  Mode mode_ = Mode::none;
  std::string lock_path_;
  bool owns_lock_ = false;
};

}  // namespace mk2ninja
