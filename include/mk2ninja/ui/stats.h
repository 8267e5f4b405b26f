#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/reuse/not_cacheable.h"

namespace mk2ninja {

/// One line of a report.
std::string timed_row(Time duration, std::string_view label);

/// Where the time went, for `--stats`.
class Stats {
 public:
  /// Charges the time from now until the next call to `phase`, which must be a literal.
  void begin(std::string_view phase);
  void add_shell(Location location, std::string_view command, Time duration);
  std::string report();

 private:
  struct Phase {
    std::string_view name;
    Time duration = 0;
  };
  struct ShellCall {
    Location location;
    std::string command;
    Time duration = 0;
  };

  std::vector<Phase> phases_{{"start-up"}};
  std::vector<ShellCall> shells_;
  std::size_t current_ = 0;
  Time since_ = wall_clock();
};

// The steps of a build that had to run, for `--stats`. All makes of a tree add to one file.

class StepLog {
 public:
  struct Row {
    Location location;
    std::string label;  ///< A target, or `$(shell)`.
    NotCacheable not_cacheable;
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
