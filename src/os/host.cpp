#include <algorithm>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/disk.h"

namespace mk2ninja {

namespace {

class RealDisk final : public Disk {
 public:
  Time now() const override { return file_clock(); }
  FileState state(const char* path, Links links) const override { return state_of(path, links); }
  FileContent read(const char* path) const override { return read_file(path); }
  int list(const char* directory, const OnEntry& on_entry) const override {
    return read_directory(directory, on_entry);
  }
  std::optional<std::string> link_target(const std::string& path) const override {
    return mk2ninja::link_target(path);
  }
  std::optional<std::string> real_path(const std::string& path) const override {
    return mk2ninja::real_path(path);
  }
  int touch(const std::string& path) override { return touch_file(path); }
  int remove(const std::string& path) override { return remove_file(path); }
};

}  // namespace

Time Disk::time_through_links(std::string path) const {
  constexpr int kMaxLinks = 40;
  Time newest = kMissing;
  for (int links = 0; links < kMaxLinks; ++links) {
    newest = std::max(newest, state(path.c_str(), Links::keep).stamp.modified);
    const auto target = link_target(path);
    if (!target) break;
    path = join_path(directory_part(path), *target);
  }
  return newest;
}

Disk& real_disk() {
  static RealDisk disk;
  return disk;
}

}  // namespace mk2ninja
