#pragma once

#include <functional>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/host.h"

namespace mk2ninja {

// Guesses which missing file a command has failed for, since its output does not come to us. A
// wrong guess costs only a hint that is missing or needless.

/// What a line of shell names as input and is missing now: operands, the headers of its sources,
/// its libraries, and the directories that any of its files would be in.
Strings missing_files_of(std::string_view line);

/// Points to `--audit` after a parallel build has failed for a file that another target makes.
class RaceHint {
 public:
  using IsMade = std::function<bool(const std::string&)>;

  explicit RaceHint(const Disk& disk) : disk_(disk) {}

  /// Call as soon as a command has failed. `own` are the files that its recipe was to make.
  void suspect(std::string_view line, const Strings& own);
  void suspect_file(const std::string& path) { missing_.push_back(path); }
  /// Gives the hint if a suspect has come into being meanwhile, or if `is_made` knows a rule for
  /// it. Call once the other jobs have ended.
  void give(Console& console, const IsMade& is_made);

 private:
  const Disk& disk_;
  Strings missing_;
};

/// Whether a makefile in the directory of this relative path, or on the way there, names the file.
bool is_named_by_makefile_nearby(std::string_view path);

}  // namespace mk2ninja
