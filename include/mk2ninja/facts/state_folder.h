// The folders of snapshots and of records, which all makes of a tree share. Any file there may be
// lost.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

std::string snapshot_folder_in(std::string_view state_folder);
std::string record_folder_in(std::string_view state_folder);
/// This one is cleared with the others, but never pruned.
std::string stable_shell_folder_in(std::string_view state_folder);
/// Writes a private file, and its folder if need be, for a StoredFile to read. The build goes on if
/// that fails.
void store_in_cache(const std::string& path, std::string_view bytes);

/// How much each of the two folders may hold.
struct CacheLimits {
  Time age = 30 * kDay;
  std::size_t files = 20'000;
  std::uint64_t bytes = std::uint64_t{1} << 30;
};

/// Removes the oldest files until the limits hold. It costs little if nothing has been added.
void prune_caches(std::string_view state_folder, Time now = file_clock(),
                  const CacheLimits& limits = {});
void clear_caches(std::string_view state_folder);

/// Has git and backup tools pass over the folder. Throws if that cannot be written.
void mark_as_state_folder(std::string_view state_folder);

}  // namespace mk2ninja
