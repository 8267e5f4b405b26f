// Starting child processes, waiting for them, and the signals that interrupt the wait.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

// The numbers under which a sub-make inherits descriptors from the make above. No recipe's
// redirection takes these numbers, and they do not depend on what else is open.

/// These two are the references of terminal.h.
inline constexpr int kTerminalDescriptor = 117;
inline constexpr int kChannelDescriptor = 118;
/// The file of parent_channel.h.
inline constexpr int kReportDescriptor = 119;
/// The two ends of a jobserver. Further jobservers take the pairs after it.
inline constexpr int kFirstJobserverDescriptor = 120;
/// Our own descriptors from this number on are out of the way of those above.
inline constexpr int kAboveInheritedDescriptors = 128;

/// Call before there is a second thread. From then on, the kernel makes each growth of the table of
/// descriptors wait for about 10 ms.
void make_room_for_descriptors();

/// Call first of all. Our parent may have blocked signals, had children reaped unseen, or closed a
/// standard stream, whose number our next file would then take.
void undo_inherited_oddities();

struct Launch {
  Strings arguments;
  Strings environment;
  int input = -1;  ///< For each of the three streams, -1 shares ours.
  int output = -1;
  int errors = -1;
  std::vector<int> closed;  ///< Inheritable descriptors that this child must not get.
  std::vector<std::pair<int, int>> passed;  ///< Descriptors of ours, and their numbers there.

  /// Does nothing if the value is empty, or if the environment has the variable already.
  void export_by_default(std::string_view name, std::string_view value);
  /// Our descriptors for the child's input, output and errors.
  std::array<int, 3> standard_descriptors() const {
    return {input < 0 ? kStandardInput : input, output < 0 ? kStandardOutput : output,
            errors < 0 ? kStandardError : errors};
  }
};

struct Started {
  int pid = -1;
  int error = 0;  ///< An errno value if there is no child.
};

/// The status that a shell gives a command which it cannot start.
inline constexpr int kCannotRun = 127;
/// A shell adds this to the number of the signal that killed a command.
inline constexpr int kSignalBase = 128;

// POSIX fixes these numbers for `kill`.
inline constexpr int kInterruptSignal = 2;
inline constexpr int kKillSignal = 9;
inline constexpr int kTerminateSignal = 15;

struct ExitStatus {
  int code = 0;
  int signal = 0;
  bool dumped_core = false;
  /// In bytes, of the command or of a child that it has waited for. The kernel counts the moment
  /// before execve too, so this is at least our own size at that moment.
  std::uint64_t peak_memory = 0;

  bool succeeded() const { return code == 0 && signal == 0; }
  /// `Error 1`, or the name of the signal.
  std::string describe() const;
};

struct EndedChild {
  int pid = -1;
  ExitStatus status;
};

/// Looks for the program on the child's PATH. A file that is no executable format goes to /bin/sh.
Started start_process(const Launch& launch);
ExitStatus wait_for(int pid);
/// Any child of this thread that has ended, without waiting.
std::optional<EndedChild> reap_child();
void send_signal(int pid, int signal);
/// Only one process group at a time may use a terminal. If we have one, this moves us into our
/// parent's group, and returns true.
bool join_parent_at_terminal();
/// The file that a shell would run for `name`.
std::optional<std::string> find_program(const std::string& name, std::string_view search_path);
/// The file that a launch would run. `on_try` hears of each file that is tried.
std::optional<std::string> find_program(const Launch& launch,
                                        const std::function<void(const std::string&)>& on_try);

struct Pipe {
  Descriptor read;
  Descriptor write;
};
Pipe make_pipe();
/// A pipe that is at its end, for a child that must read nothing.
int empty_input();

/// Has a temporary file removed if a signal ends the process. There is one such file at a time, and
/// its name must stay valid until a call with null.
void remove_if_signal_ends_us(const char* path);

/// While one exists, SIGINT, SIGTERM, SIGHUP and SIGQUIT are noted instead of ending the process.
class SignalWatch {
 public:
  SignalWatch();
  ~SignalWatch();
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;

  /// The signal that asked us to end, or 0.
  static int received();
  /// Returns when a child has ended, a signal has come, one of `readable` (unless -1) has data,
  /// or `timeout_ms` (unless -1) has passed.
  static void wait(const std::vector<int>& readable, int timeout_ms);
  /// Ends such a wait. Any thread may call it.
  static void wake();
  [[noreturn]] static void die_of(int signal);

 private:
  std::vector<std::pair<int, void (*)(int)>> earlier_handlers_;
};

// What the two ways of starting a child share.

/// The list in the form that execve takes. The strings must outlive the result.
std::vector<char*> pointers_to(const Strings& strings);
/// Gives the child its descriptors. Call it in the child; it is safe after vfork.
void arrange_descriptors(const Launch& launch);
/// Like waitpid, but a signal does not end the wait. `status` is the undecoded one.
EndedChild wait_for_change(int pid, int flags, int& status);

}  // namespace mk2ninja
