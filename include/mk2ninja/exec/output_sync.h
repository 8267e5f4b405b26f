#pragma once

#include <string>

#include "mk2ninja/eval/options.h"
#include "mk2ninja/host/console.h"
#include "mk2ninja/host/files.h"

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
  void configure(MakeOptions& options, bool serial, std::string_view temporary_directory);
  Mode mode() const { return mode_; }
  /// Empty if output is not held back.
  Held hold() const;
  void flush(const Held& held, Console& console) const;
  void close();

 private:
  Mode mode_ = Mode::none;
  std::string lock_path_;
  bool owns_lock_ = false;
};

}  // namespace mk2ninja
