// Our own files in a tree.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

// Make would not find them there, so no wildcard does.

/// How every manifest of ours begins, in every release.
inline constexpr std::string_view kManifestSignature = "# Written by mk2ninja";

bool is_own_manifest(const std::string& path);
/// Whether this entry of a directory is a state folder, or a manifest whose name ends in `.ninja`.
bool is_own_entry(std::string_view directory, std::string_view name);

/// Whether the path names a state folder, something in one, or such a manifest.
bool is_own_file(std::string_view path);

/// Takes the files in a state folder out of what a `$(shell)` call has printed, as for
/// `find . -type f`. They come and go with every build. A command that names the folder keeps them.
void drop_names_of_state_files(std::string_view command, std::string& output);

// The folders of snapshots and of records, which all makes of a tree share. Any file there may be
// lost.

std::string snapshot_folder_in(std::string_view state_folder);
std::string record_folder_in(std::string_view state_folder);
/// This one is cleared with the others, but never pruned.
std::string stable_shell_folder_in(std::string_view state_folder);
/// Writes a private file, and its folder if need be, for a StoredFile to read. The build goes on if
/// that fails.
void store_in_cache(const std::string& path, std::string_view bytes);

/// The entries of a folder, each with its path.
std::vector<std::pair<Stamp, std::string>> files_from_newest(const std::string& folder);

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
void mark_as_cache(std::string_view folder);
/// The same for a state folder, which may be from any release.
void mark_as_state_folder(std::string_view state_folder);

}  // namespace mk2ninja
