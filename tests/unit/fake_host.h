// A disk in memory, a clock that moves only when it is told to, and commands that start no process.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/os/host.h"

namespace mk2ninja::test {

class FakeClock final : public Clock {
 public:
  Time now() const override { return now_; }
  Time monotonic() const override { return now_; }
  void advance(Time duration) { now_ += duration; }

 private:
  // Without the fraction, the disk would be taken for one that counts in whole seconds.
  Time now_ = 1'700'000'000 * kSecond + 100 * kMillisecond;
};

/// It starts with only the current directory, which has the name of the real one.
class FakeDisk final : public Disk {
 public:
  /// As on Linux, all changes within one tick give files the same time.
  static constexpr Time kTick = 4 * kMillisecond;

  explicit FakeDisk(FakeClock& clock);

  /// Also makes the directories that lead to the file.
  void write(const std::string& path, std::string_view text = {});
  /// Makes an empty file for each word, and lets ten seconds pass after each.
  void create_files(std::string_view oldest_first);
  /// Makes `path` a symbolic link to `target`, whatever it was.
  void link(const std::string& target, const std::string& path);

  Time now() const override { return clock_.now() - clock_.now() % kTick; }
  FileState state(const char* path, Links links) const override;
  FileContent read(const char* path) const override;
  int list(const char* directory, const OnEntry& on_entry) const override;
  std::optional<std::string> link_target(const std::string& path) const override;
  std::optional<std::string> real_path(const std::string& path) const override;
  int touch(const std::string& path) override;
  int remove(const std::string& path) override;

 private:
  struct File {
    EntryType type = EntryType::regular;
    std::string text;  ///< For a link, its target.
    Stamp stamp;
  };

  /// The absolute path without links. `links` applies to the last part only.
  std::string resolve(std::string_view path, Links links, int links_followed = 0) const;
  const File* find(std::string_view path, Links links) const;
  void put(const std::string& resolved, EntryType type, std::string_view text);
  void mark_changed(File& file) const { file.stamp.modified = file.stamp.changed = now(); }

  FakeClock& clock_;
  std::string directory_;
  std::map<std::string, File, std::less<>> files_;  // By their resolved paths.
  std::uint64_t inodes_ = 0;
};

/// What the ScriptedRunner throws where the real one would end the process.
struct Killed {
  int signal = 0;
};

/// Acts out simple commands on the fake disk. A line may have several, divided by `;`:
///
///     echo WORD... [>FILE]    cat FILE... [>FILE]    touch FILE...
///     sleep SECONDS           exit CODE              true    false
///
/// Each line takes one tick, plus what it sleeps. Waiting winds the clock on to the next event.
class ScriptedRunner final : public ProcessRunner {
 public:
  ScriptedRunner(FakeDisk& disk, FakeClock& clock) : disk_(disk), clock_(clock) {}

  /// What other commands print, by their words. A command that is not known fails with 127.
  std::map<std::string, std::string> outputs;
  /// Has the user press Ctrl-C after so long, which also kills all commands.
  void interrupt_after(Time duration) { interrupt_at_ = clock_.now() + duration; }

  Started start(const Launch& launch) override;
  ExitStatus wait_for(int pid) override;
  std::optional<EndedChild> reap() override;
  void wait_for_event(const std::vector<int>& readable, int timeout_ms) override;
  void send_signal(int pid, int signal) override;
  int received_signal() const override { return received_signal_; }
  [[noreturn]] void die_of(int signal) override { throw Killed{signal}; }

 private:
  struct Process {
    std::deque<Strings> commands;
    int output = -1;
    int code = 0;
    Time wakes_at = 0;
  };

  void run_until_asleep(Process& process);
  int perform(Strings words, int output);
  void go_to_next_event();

  FakeDisk& disk_;
  FakeClock& clock_;
  std::map<int, Process> running_;
  std::map<int, ExitStatus> ended_;
  std::optional<Time> interrupt_at_;
  int received_signal_ = 0;
  int last_pid_ = 0;
};

struct FakeHost {
  FakeClock clock;
  FakeDisk disk{clock};
  ScriptedRunner processes{disk, clock};

  Host host() { return {disk, processes, clock}; }
};

}  // namespace mk2ninja::test
