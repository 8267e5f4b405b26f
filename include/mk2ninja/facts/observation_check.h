// Whether stored observations still hold.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/facts/observer.h"

namespace mk2ninja {

struct CheckRules {
  Effects& effects;
  /// If set, it tells whether a changed depfile still has only prerequisites. Such a file is listed
  /// in the result, and does not fail the check.
  std::function<bool(std::string_view)> is_plain_depfile;
  const Disk& disk = real_disk();
};

struct CheckResult {
  /// The first thing that has changed, in words for the user. Empty if nothing has.
  std::string change;
  /// If that is a file's content, or a file that came or went: the hash of its name's last part.
  Hash changed_file = 0;
  /// The results of the effects so far, which the evaluation that follows a change takes over.
  Replay replay;
  std::vector<std::pair<Name, FileContent>> changed_depfiles;
  /// A fact holds although its stamp is out of date, and has been given the new stamp.
  bool refreshed = false;
  /// The same for a directory that has changed, and is likely to change again.
  bool refreshed_busy_directory = false;

  bool holds() const { return change.empty(); }
};

/// Goes through the stages in the order in which they were recorded, and stops at the first change.
CheckResult check(Observations& observations, const CheckRules& rules);

}  // namespace mk2ninja
