#pragma once

#include <string>
#include <thread>

#include "mk2ninja/os/files.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

// The way by which a child's output comes to us.

/// A pipe, or a pseudo-terminal if `destination` is a terminal, so that the child writes what it
/// would write there, colours included. Reading never blocks. Throws if there can be neither.
Pipe make_output_channel(int destination);

/// Appends what is there now, up to a limit. Returns false once nobody can write any more.
bool read_available(const Descriptor& channel, std::string& out);

/// Output that ends within a line and then stops for this long is taken for a prompt.
inline constexpr int kPromptDelayMs = 200;
/// A job that runs on for longer may be a server or a test suite, whose output cannot wait.
inline constexpr Time kLongestHeld = 3 * kSecond;

/// Keeps children from holding our standard output and error, which must be one pipe. They get a
/// channel of ours, and a thread passes on what arrives there. So whoever reads from us sees the
/// end of input when we end, even if a child lives on.
class OutputRelay {
 public:
  /// `terminal`, if it is open, is where the reader will show our output once we have ended. A
  /// prompt cannot wait for that, so it goes there at once, with all before and after it.
  /// If `ends_with_reader`, we get a SIGTERM when the reader has gone.
  OutputRelay(Descriptor terminal, bool ends_with_reader);
  ~OutputRelay() { finish(); }
  OutputRelay(const OutputRelay&) = delete;
  OutputRelay& operator=(const OutputRelay&) = delete;

  /// Passes on all that has been written, and puts the two streams back. Returns the read end of
  /// our channel if some process can still write to it.
  Descriptor finish();

 private:
  void pass_on_until_stopped(bool ends_with_reader);
  void pass_on(bool has_paused);

  Descriptor original_;
  Descriptor terminal_;
  Descriptor input_;
  Pipe stop_ = make_pipe();
  std::string held_;
  Time held_since_ = 0;
  bool is_on_terminal_ = false;
  bool is_within_line_ = false;
  std::thread thread_;
};

/// Leaves a process behind that copies `input` to `output` until the input ends. With an `output`
/// of -1 it discards what it reads.
void copy_in_background(const Descriptor& input, int output);

// How a sub-make learns that its output is meant for a person, and finds the terminal. It inherits
// a descriptor for each. A variable would not do, since it would give each job another environment.

/// A reference tells which file is open under `descriptor` without holding it open, so a daemon
/// that inherits one does no harm. The result is not open if there is no /proc.
Descriptor refer_to(int descriptor);

/// Hands a child references to its output channel and to the terminal. Either may be not open.
void lead_to_screen(Launch& launch, const Descriptor& channel, const Descriptor& terminal);
/// Whether our two streams still go to the channel that the make above has handed us.
bool was_led_to_screen();
/// The terminal that the make above has handed us. It is not open if there is none.
Descriptor open_inherited_terminal();

/// Whether some program seems to wait for the user there, so that its prompt must stay on the
/// screen.
bool awaits_input(int terminal);

/// Many jobs may use the terminal at once, but none while the status line is drawn. The locks
/// belong to the process, and where the system has no locks, both kinds are granted.
void lock_terminal_for_job(int terminal);
bool try_lock_terminal_for_status(int terminal);
void unlock_terminal(int terminal);

}  // namespace mk2ninja
