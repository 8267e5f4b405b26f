#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/os/files.h"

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
  Time since_ = precise_clock();
};

}  // namespace mk2ninja
