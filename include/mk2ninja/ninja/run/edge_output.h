#pragma once

#include <optional>

#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/terminal.h"

namespace mk2ninja {

/// To Ninja a command has ended when its pipe is closed, and to make when its shell has ended.
/// While one of these exists our children do not get that pipe, so `server &` holds nothing up.
/// They do get what Ninja keeps from them: its input and its terminal.
class EdgeOutput {
 public:
  EdgeOutput();
  /// What processes in the background write from now on goes to Ninja's own output.
  ~EdgeOutput();
  EdgeOutput(const EdgeOutput&) = delete;
  EdgeOutput& operator=(const EdgeOutput&) = delete;

  /// Whether we are in the console pool, or not under Ninja at all.
  bool is_direct() const { return !relay_; }
  /// Sends our output straight to Ninja's terminal or pipe, so that it shows as it comes.
  /// Returns whether it could.
  bool show_at_once();

 private:
  std::optional<ProcessView> ninja_;
  std::optional<OutputRelay> relay_;
};

}  // namespace mk2ninja
