// What /proc shows of processes. The ids here are those of /proc, which in a container need not be
// those that getpid gives.
#pragma once

#include <optional>
#include <string>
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

}  // namespace mk2ninja
