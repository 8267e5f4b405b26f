#pragma once

#include <map>
#include <string>

#include "mk2ninja/graph/compile_command.h"

namespace mk2ninja {

/// Entries for compile_commands.json, which several processes may add to at once.
class CompileDatabase {
 public:
  void add(std::string_view directory, const CompileCommand& compile);
  bool empty() const { return entries_.empty(); }

  /// Which of the entries that are already in the file stay.
  enum class Keep { all, existing_sources, none };
  /// Puts our entries into `file`, in place of those for the same outputs.
  void merge_into(const std::string& file, const std::string& state_folder,
                  Keep keep = Keep::all) const;

 private:
  /// Each is one line of the file, under the part of it that names the directory, file and output.
  std::map<std::string, std::string> entries_;
};

}  // namespace mk2ninja
