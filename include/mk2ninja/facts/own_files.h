// The files that we put into a tree. Make would not find them there, so no wildcard does.
#pragma once

#include <string>
#include <string_view>

namespace mk2ninja {

inline constexpr std::string_view kStateFolder = ".mk2ninja";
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

}  // namespace mk2ninja
