#include "mk2ninja/os/process_runner.h"

namespace mk2ninja {

namespace {

class RealProcessRunner final : public ProcessRunner {
 public:
  Started start(const Launch& launch) override { return start_process(launch); }
  ExitStatus wait_for(int pid) override { return mk2ninja::wait_for(pid); }
  std::optional<EndedChild> reap() override { return reap_child(); }
  void wait_for_event(const std::vector<int>& readable, int timeout_ms) override {
    SignalWatch::wait(readable, timeout_ms);
  }
  void send_signal(int pid, int signal) override { mk2ninja::send_signal(pid, signal); }
  int received_signal() const override { return SignalWatch::received(); }
  [[noreturn]] void die_of(int signal) override { SignalWatch::die_of(signal); }
};

}  // namespace

ProcessRunner& real_process_runner() {
  static RealProcessRunner runner;
  return runner;
}

}  // namespace mk2ninja
