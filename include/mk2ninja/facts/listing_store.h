#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Keeps the listings of large directories in files. Hundreds of sub-makes may search the same
/// directory of headers, and reading it costs more than all else that one of them does.
class ListingStore {
 public:
  explicit ListingStore(std::string folder) : folder_(std::move(folder)) {}

  /// The bytes that were saved for the directory with exactly this stamp.
  std::optional<std::string> load(const Stamp& directory) const;
  /// Does nothing for a directory that is small or has only just changed.
  void save(const Stamp& directory, std::string_view bytes, Time now = file_clock()) const;

 private:
  std::string path_for(const Stamp& directory) const;
  std::string folder_;
};

}  // namespace mk2ninja
