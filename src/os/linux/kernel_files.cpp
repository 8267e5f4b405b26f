#include "mk2ninja/os/kernel_files.h"

#include <algorithm>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kFolders[] = {"/proc", "/sys"};
constexpr std::string_view kOwnProcess = "/proc/self/";
constexpr std::string_view kOwnDescriptors = "/proc/self/fd/";

}  // namespace

std::span<const std::string_view> kernel_folders() { return kFolders; }

bool is_in_kernel_folder(std::string_view path) {
  return std::any_of(std::begin(kFolders), std::end(kFolders),
                     [path](std::string_view folder) { return is_within(path, folder); });
}

bool is_read_at_startup(std::string_view path) {
  // sort and nproc ask for the CPU quota, which is part of every record's key.
  if (path == "/proc/self/cgroup") return true;
  if (is_within(path, "/sys/fs/cgroup")) {
    return is_one_of(file_part(path), {"cgroup.controllers", "cpu.max"});
  }
  // libuv asks for the kernel's version, and that is part of the key too.
  if (path == "/proc/version_signature") return true;
  return is_one_of(path, {"/proc/filesystems", "/proc/mounts", "/proc/self/exe", "/proc/self/maps",
                          "/proc/self/mountinfo", "/proc/self/mounts",
                          "/proc/sys/crypto/fips_enabled", "/proc/sys/kernel/cap_last_cap",
                          "/proc/sys/kernel/ngroups_max", "/sys/devices/system/cpu/online",
                          "/sys/devices/system/cpu/possible", "/sys/fs/selinux"});
}

std::string path_of_own_descriptor(int descriptor) {
  return concat(kOwnDescriptors, std::to_string(descriptor));
}

std::optional<int> own_descriptor_named(std::string_view path) {
  if (directory_part(path) != kOwnDescriptors) return std::nullopt;
  const auto number = parse_integer(file_part(path));
  return number ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

bool is_folder_of_own_descriptors(std::string_view path) {
  return concat(path, "/") == kOwnDescriptors;
}

bool shows_processes() {
  static const bool has_proc = is_directory(concat(kOwnProcess, "cwd"));
  return has_proc;
}

std::string path_through_own_process(std::string_view path) {
  return concat(kOwnProcess, path.starts_with('/') ? "root" : "cwd/", path);
}

bool leads_through_own_process(std::string_view path) { return path.starts_with(kOwnProcess); }

}  // namespace mk2ninja
