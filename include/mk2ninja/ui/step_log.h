// The steps of a build that had to run, for `--stats`. All makes of a tree add to one file.
#pragma once

#include <functional>
#include <string>

#include "mk2ninja/os/files.h"
#include "mk2ninja/reuse/not_cacheable.h"

namespace mk2ninja {

class StepLog {
 public:
  struct Row {
    Location location;
    std::string label;  ///< A target, or `$(shell)`.
    Obstacle obstacle;
    Time duration = 0;
  };

  /// The names of makefiles are relative to `directory`.
  StepLog(const std::string& state_folder, std::string directory);

  /// Forgets the last build. Call it at the start of the next.
  void clear() const;
  void add(const Row& row);
  /// Keeps the rows out of the file. The steps of a translation are no part of a build.
  void keep_apart() { is_apart_ = true; }
  void flush();
  /// Lists the costliest first. `locate` finds the recipe of a target whose row has no makefile
  /// line.
  std::string report(const std::function<Location(Name)>& locate) const;

 private:
  std::string tree_;
  std::string directory_;
  std::string file_;
  std::string unwritten_;
  bool is_apart_ = false;
};

}  // namespace mk2ninja
