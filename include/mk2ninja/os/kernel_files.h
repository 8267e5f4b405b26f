// The files through which the kernel shows processes and the machine: on Linux, /proc and /sys.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace mk2ninja {

std::span<const std::string_view> kernel_folders();
/// The path must be absolute and normalized.
bool is_in_kernel_folder(std::string_view path);
/// Whether common libraries read this file whenever a program starts, and so say nothing by that.
bool is_read_at_startup(std::string_view path);

/// The path by which a process names one of its own descriptors. /dev/stderr leads to such a path.
/// Without /proc it leads nowhere.
std::string path_of_own_descriptor(int descriptor);
std::optional<int> own_descriptor_named(std::string_view path);
bool is_folder_of_own_descriptors(std::string_view path);

/// Whether processes can be looked at in this way. In a chroot or a container, they may not be.
bool shows_processes();
/// If so, this path leads any process to the file that `path` leads it to. It must not start with
/// `..`.
std::string path_through_own_process(std::string_view path);
bool leads_through_own_process(std::string_view path);

}  // namespace mk2ninja
