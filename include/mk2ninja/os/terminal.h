#pragma once

#include <string>
#include <thread>

#include "mk2ninja/os/descriptors.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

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

}  // namespace mk2ninja
