#pragma once

#include <functional>

#include "mk2ninja/base/text.h"
#include "mk2ninja/host/console.h"

namespace mk2ninja {

/// Points to `--audit` after a parallel build has failed for a file that another target makes.
class RaceHint {
 public:
  using IsMade = std::function<bool(const std::string&)>;

  /// Call as soon as a command has failed. `own` are the files that its recipe was to make.
  void suspect(std::string_view line, const Strings& own);
  void suspect_file(const std::string& path) { missing_.push_back(path); }
  /// Call once the other jobs have ended: a file that has come meanwhile needs no more proof.
  void give(Console& console, const IsMade& is_made);

 private:
  Strings missing_;
};

}  // namespace mk2ninja
