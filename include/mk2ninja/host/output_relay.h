#pragma once

#include <thread>

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// Keeps children from holding our standard output and error, which must be one pipe. They get a
/// pipe of ours, and a thread passes on what arrives there. So whoever reads from us sees the end
/// of input when we end, even if a child lives on.
class OutputRelay {
 public:
  OutputRelay();
  ~OutputRelay() { finish(); }
  OutputRelay(const OutputRelay&) = delete;
  OutputRelay& operator=(const OutputRelay&) = delete;

  /// Passes on all that has been written, and puts the two streams back. Returns the read end of
  /// our pipe if some process can still write to it.
  Descriptor finish();

 private:
  void pass_on_until_stopped() const;
  /// Returns the number of bytes, which is 0 at the end of input.
  std::size_t pass_on_once() const;

  Descriptor original_;
  Descriptor input_;
  Pipe stop_ = make_pipe();
  std::thread thread_;
};

/// Makes `descriptor` our standard output and error.
void redirect_output(int descriptor);
void keep_from_children(int descriptor);

/// Leaves a process behind that copies `input` to `output` until the input ends. Without an
/// `output` it discards what it reads.
void copy_in_background(const Descriptor& input, const Descriptor& output);

}  // namespace mk2ninja
