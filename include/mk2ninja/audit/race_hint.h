#pragma once

#include <functional>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/disk.h"

namespace mk2ninja {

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
