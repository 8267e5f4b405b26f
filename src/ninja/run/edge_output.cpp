#include "mk2ninja/ninja/run/edge_output.h"

#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/os/descriptors.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

EdgeOutput::EdgeOutput() : ninja_(find_launcher()) {
  if (ninja_ && ninja_->shares(kStandardOutput)) {
    // This is the console pool. Up to 1.12, Ninja passes its pipe there as one more descriptor.
    for (const int descriptor : ninja_->pipes_from_us()) keep_from_children(descriptor);
  } else if (is_pipe(kStandardOutput)) {
    // The signal with which Ninja ends a command then misses us, but it also closes our pipe.
    const bool has_left_own_group = ninja_ && join_parent_at_terminal();
    relay_.emplace(ninja_ ? ninja_->open_terminal() : Descriptor(), has_left_own_group);
    if (const Descriptor input = ninja_ ? ninja_->open_input() : Descriptor()) {
      redirect_input(input.get());
    }
  }
}

EdgeOutput::~EdgeOutput() {
  const Descriptor still_open = relay_ ? relay_->finish() : Descriptor();
  if (still_open) copy_in_background(still_open, ninja_ ? ninja_->open_output().get() : -1);
}

bool EdgeOutput::show_at_once() {
  // A file opened twice has two positions, so Ninja must append. The check has seen to that.
  if (!relay_ || !ninja_ || ninja_->may_overwrite_output()) return false;
  const Descriptor output = ninja_->open_output();
  if (output) redirect_output(output.get());
  return static_cast<bool>(output);
}

}  // namespace mk2ninja
