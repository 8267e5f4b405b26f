// The folders of snapshots and of records, which all makes of a tree share. Any file there may be
// lost.
#pragma once

#include <string>
#include <string_view>

namespace mk2ninja {

std::string snapshot_folder_in(std::string_view state_folder);
std::string record_folder_in(std::string_view state_folder);
/// Writes a private file, and its folder if need be. The build goes on if that fails.
void store_in_cache(const std::string& path, std::string_view bytes);
/// Removes the files that are too old or too many. It costs little if nothing has been added.
void prune_caches(std::string_view state_folder);
void clear_caches(std::string_view state_folder);

}  // namespace mk2ninja
