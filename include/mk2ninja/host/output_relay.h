#pragma once

#include <functional>
#include <thread>

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// Keeps children from holding our standard output and error, which must be one pipe. They get a
/// channel of ours, and a thread passes on what arrives there. So whoever reads from us sees the
/// end of input when we end, even if a child lives on.
class OutputRelay {
 public:
  /// `terminal`, if it is open, is where the reader will show our output once we have ended. A
  /// prompt cannot wait for that, so it goes there at once, with all before and after it.
  explicit OutputRelay(Descriptor terminal = {});
  ~OutputRelay() { finish(); }
  OutputRelay(const OutputRelay&) = delete;
  OutputRelay& operator=(const OutputRelay&) = delete;

  /// A child waits for the user. Any thread may call it.
  void show_on_terminal() const;
  /// Passes on all that has been written, and puts the two streams back. Returns the read end of
  /// our channel if some process can still write to it.
  Descriptor finish();

 private:
  void pass_on_until_stopped();
  void pass_on(int output);

  Descriptor original_;
  Descriptor terminal_;
  Descriptor input_;
  Pipe orders_ = make_pipe();
  std::string held_;
  std::thread thread_;
};

/// A thread that takes no signal. So a reader that has gone costs its output, and not the process.
std::thread start_thread_without_signals(std::function<void()> work);

/// Makes `descriptor` our standard output and error.
void redirect_output(int descriptor);
void redirect_input(int descriptor);
void keep_from_children(int descriptor);

/// Leaves a process behind that copies `input` to `output` until the input ends. With an `output`
/// of -1 it discards what it reads.
void copy_in_background(const Descriptor& input, int output);

}  // namespace mk2ninja
