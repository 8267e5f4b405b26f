#pragma once

#include <map>
#include <set>
#include <string>

#include "mk2ninja/graph/compile_command.h"

namespace mk2ninja {

/// Entries for compile_commands.json, which several processes may add to at once.
class CompileDatabase {
 public:
  /// A guess lacks what only running the recipe can tell, and does not replace an earlier entry.
  void add(std::string_view directory, const CompileCommand& compile, bool is_guess = false);
  bool empty() const { return entries_.empty(); }

  /// Puts our entries into `file`, in place of those for the same outputs. Of the other entries
  /// there, those stay that `pruned` does not cover or whose source still exists; without `pruned`,
  /// none.
  void merge_into(const std::string& file, const std::string& state_folder,
                  std::optional<std::string_view> pruned) const;

 private:
  /// Each is one line of the file, under the part of it that names the directory, file and output.
  std::map<std::string, std::string> entries_;
  std::set<std::string> guesses_;
};

}  // namespace mk2ninja
