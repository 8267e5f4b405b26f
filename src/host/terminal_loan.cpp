#include "mk2ninja/host/terminal_loan.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "mk2ninja/host/output_relay.h"

namespace mk2ninja {

namespace {

constexpr int kStoppingSignals[] = {SIGTTIN, SIGTTOU, SIGTSTP};
constexpr char kEnd = 0;

volatile std::sig_atomic_t signal_pipe = -1;
int lent_terminal = -1;
pid_t lender = -1;

void pass_on_signal(int signal) {
  const int saved = errno;
  const auto byte = static_cast<char>(signal);
  [[maybe_unused]] const ssize_t size = write(signal_pipe, &byte, 1);
  errno = saved;
}

}  // namespace

TerminalLoan::TerminalLoan(std::function<void()> on_loan)
    : on_loan_(std::move(on_loan)), terminal_(open("/dev/tty", O_RDWR | O_NONBLOCK | O_CLOEXEC)) {
  if (!terminal_) return;
  lender = getpgid(getppid());
  if (lender <= 0 || lender == getpgrp()) return;
  lent_terminal = terminal_.get();
  signals_ = make_pipe();
  signal_pipe = signals_.write.get();
  thread_ = start_thread_without_signals([this] { serve(); });
  for (const int signal : kStoppingSignals) std::signal(signal, pass_on_signal);
}

TerminalLoan::~TerminalLoan() {
  if (!thread_.joinable()) return;
  for (const int signal : kStoppingSignals) std::signal(signal, SIG_IGN);
  pass_on_signal(kEnd);
  thread_.join();
  give_back();
  lent_terminal = -1;
}

void TerminalLoan::give_back() {
  if (lent_terminal >= 0 && tcgetpgrp(lent_terminal) == getpgrp()) tcsetpgrp(lent_terminal, lender);
}

bool TerminalLoan::take() const {
  const pid_t foreground = tcgetpgrp(terminal_.get());
  if (foreground != lender) return foreground == getpgrp();
  on_loan_();
  return tcsetpgrp(terminal_.get(), getpgrp()) == 0;
}

void TerminalLoan::serve() const {
  constexpr int kIntervalMs = 100;
  // sudo and ssh catch the signal, and stop themselves a moment after it.
  constexpr int kWakeUps = 5;
  pollfd watched{signals_.read.get(), POLLIN, 0};
  bool is_wanted = false;
  for (int wake_ups = 0;;) {
    if (poll(&watched, 1, is_wanted || wake_ups > 0 ? kIntervalMs : -1) > 0) {
      char signal = kEnd;
      if (read(watched.fd, &signal, 1) != 1 || signal == kEnd) return;
      is_wanted = true;
      if (signal == SIGTSTP) {
        give_back();
        kill(-lender, SIGTSTP);  // The user meant the whole build.
      } else if (take()) {
        kill(0, SIGCONT);
      }
      continue;
    }
    if (is_wanted && take()) {
      is_wanted = false;
      wake_ups = kWakeUps;
    }
    // A stopped process would not even die of an interrupt.
    if (wake_ups > 0 || SignalWatch::received() != 0) kill(0, SIGCONT);
    wake_ups = std::max(wake_ups - 1, 0);
  }
}

}  // namespace mk2ninja
