// What /proc shows of processes. The ids here are those of /proc, which in a container need not be
// those that getpid gives.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Opens anew what this link in a folder of descriptors leads to, if that is a terminal.
Descriptor open_if_terminal(const std::string& link);

/// Whether the ids in /proc are those that the system calls give.
bool has_own_proc();
/// A path by which any process can open what the process `pid` has open.
std::string path_of_descriptor(int pid, int descriptor);
Descriptor open_to_append(const std::string& path);
/// What a descriptor of a process leads to, and for a negative one its working directory.
std::optional<std::string> path_open_in(int pid, int descriptor);
std::vector<int> threads_of(int pid);
std::optional<std::uint32_t> umask_of(int pid);

class ProcessView {
 public:
  /// Gives nothing if there is no /proc.
  static std::optional<ProcessView> self();
  static std::optional<ProcessView> read(std::string_view id);
  std::optional<ProcessView> parent() const;
  const std::string& id() const { return id_; }
  /// In ticks of the scheduler since the machine started.
  std::int64_t start() const { return parse_integer(start_ticks_).value_or(0); }
  /// Whether it was only waiting for its parent to notice that, when it was read.
  bool has_ended() const { return state_ == "Z"; }

  const std::string& name() const { return name_; }
  /// No other process has had this text, or will, though ids repeat.
  std::string identity() const;
  Strings arguments() const;
  /// A path that leads to the program that it runs.
  std::string program() const { return path("exe"); }
  int child_count() const;
  /// Whether it waits for something to happen right now.
  bool is_asleep() const;

  /// Whether its descriptor of this number leads where ours does.
  bool shares(int descriptor) const;
  /// Those of our descriptors, past the standard three, that write to a pipe which it reads and we
  /// do not.
  std::vector<int> pipes_from_us() const;
  /// Opens its standard output anew, if that can be done. Writes to a regular file are appended.
  Descriptor open_output() const;
  /// Opens its standard output anew, if that is a terminal.
  Descriptor open_terminal() const;
  /// Opens its standard input anew, if that is a pipe or a terminal.
  Descriptor open_input() const;
  /// Whether its standard output is a regular file that it does not append to.
  bool may_overwrite_output() const;
  bool has_terminal_as(int descriptor) const;

 private:
  std::string path(std::string_view entry) const;

  std::string id_;
  std::string name_;
  std::string state_;
  std::string parent_id_;
  std::string start_ticks_;  // When it started, counted from the start of the machine.
};

/// Our own id and then those of the processes above us, up to the next one of our program if
/// `stops_at_ours`. Without /proc there are only two.
std::vector<int> own_lineage(bool stops_at_ours);

/// A shell can read a clock from this file's first word, in hundredths of a second.
extern const std::string_view kUptimeFile;
std::optional<Time> parse_uptime(std::string_view word);
/// How far that clock is ahead of the monotonic one, as after a suspend or in a container.
Time lead_of_uptime();

// The files through which the kernel shows processes and the machine: on Linux, /proc and /sys.

std::span<const std::string_view> kernel_folders();
/// The path must be absolute and normalized.
bool is_in_kernel_folder(std::string_view path);
/// Whether common libraries read this file whenever a program starts, and so say nothing by that.
bool is_read_at_startup(std::string_view path);
bool is_map_of_own_memory(std::string_view path);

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
