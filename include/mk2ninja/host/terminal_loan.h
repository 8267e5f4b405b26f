#pragma once

#include <functional>
#include <thread>

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// Our parent has started us in a process group of our own, so the system stops our children when
/// they ask the terminal for a password. While this exists, they then get the terminal, as soon as
/// our parent's group has it to give. Only one may exist.
class TerminalLoan {
 public:
  /// `on_loan` runs in another thread, just before the terminal is taken.
  explicit TerminalLoan(std::function<void()> on_loan);
  ~TerminalLoan();
  TerminalLoan(const TerminalLoan&) = delete;
  TerminalLoan& operator=(const TerminalLoan&) = delete;

  /// For a process that ends without running destructors.
  static void give_back();

 private:
  void serve() const;
  bool take() const;

  std::function<void()> on_loan_;
  Descriptor terminal_;
  Pipe signals_;
  std::thread thread_;
};

}  // namespace mk2ninja
