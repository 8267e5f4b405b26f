// Changing a user's files in the way that a command would have. All of this throws on failure.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// A whole file that waits for its name. Where the file system allows, it has no name meanwhile, so
/// that even `kill -9` leaves nothing behind.
class StagedFile {
 public:
  /// It is written in the nearest directory above `path` that exists.
  StagedFile(std::string path, std::string_view bytes, std::uint32_t permissions);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  /// A reader finds either what was there before, or the whole file.
  void put_in_place();

 private:
  std::string path_;
  Descriptor file_;
  std::string scratch_name_;  // Empty while the file has none.
};

void set_permissions(const std::string& path, std::uint32_t permissions);
/// Does nothing if the directory is there.
void make_plain_directory(const std::string& path);
void rename_entry(const std::string& from, const std::string& to);
void make_hard_link(const std::string& existing, const std::string& path);
/// Removes a file or an empty directory, if there is one.
void remove_entry(const std::string& path);

}  // namespace mk2ninja
