#include "mk2ninja/os/host.h"

#include "mk2ninja/base/paths.h"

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

class RealProcessRunner final : public ProcessRunner {
 public:
  Started start(const Launch& launch) override { return start_process(launch); }
  ExitStatus wait_for(int pid) override { return mk2ninja::wait_for(pid); }
  std::optional<EndedChild> reap() override { return reap_child(); }
  void wait_for_event(const std::vector<int>& readable, int timeout_ms) override {
    SignalWatch::wait(readable, timeout_ms);
  }
  void send_signal(int pid, int signal) override { mk2ninja::send_signal(pid, signal); }
  int received_signal() const override { return SignalWatch::received(); }
  [[noreturn]] void die_of(int signal) override { SignalWatch::die_of(signal); }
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

ProcessRunner& real_process_runner() {
  static RealProcessRunner runner;
  return runner;
}

}  // namespace mk2ninja
