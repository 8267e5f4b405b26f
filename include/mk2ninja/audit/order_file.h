// The file in which audits keep the order that they have learned. docs/architecture.md has the
// format, which every later release must read.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Two targets of one make that must not run at the same time.
struct SavedPair {
  std::string directory;  ///< Where the make runs, relative to the top of the tree.
  std::string first;
  std::string then;
  std::string file;  ///< The file that they share, relative to the top of the tree.
  /// The recipes that used the file, which may be in sub-makes. A later audit looks at them.
  std::array<std::string, 2> witnesses;
  bool writes_file = false;  ///< `first` writes the file that is called `then`.

  bool operator==(const SavedPair&) const = default;
};

std::string order_file_in(std::string_view state_folder);
std::string format_order(const std::vector<SavedPair>& pairs);
/// Returns no pairs if the file is missing. Throws if it is unreadable or damaged.
std::vector<SavedPair> parse_order(const std::string& path, const FileContent& content);

}  // namespace mk2ninja
