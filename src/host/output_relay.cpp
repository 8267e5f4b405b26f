#include "mk2ninja/host/output_relay.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/host/console.h"
#include "mk2ninja/host/environment.h"
#include "mk2ninja/host/output_channel.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kStop = "x";
constexpr std::string_view kShow = "s";

}  // namespace

OutputRelay::OutputRelay(Descriptor terminal)
    : original_(duplicate(STDOUT_FILENO)), terminal_(std::move(terminal)) {
  Pipe channel = make_output_channel(terminal_.get());
  input_ = std::move(channel.read);
  thread_ = start_thread_without_signals([this] { pass_on_until_stopped(); });
  redirect_output(channel.write.get());
}

void OutputRelay::show_on_terminal() const { write_all(orders_.write.get(), kShow); }

void OutputRelay::pass_on(int output) { write_all(output, std::exchange(held_, {})); }

void OutputRelay::pass_on_until_stopped() {
  bool holds = static_cast<bool>(terminal_);
  int output = original_.get();
  pollfd watched[] = {{input_.get(), POLLIN, 0}, {orders_.read.get(), POLLIN, 0}};
  for (char order = 0; order != kStop[0];) {
    const bool may_be_prompt = !held_.empty() && !held_.ends_with('\n');
    const bool is_prompt = poll(watched, 2, may_be_prompt ? kPromptDelayMs : -1) == 0;
    if (watched[1].revents != 0 && read(orders_.read.get(), &order, 1) != 1) break;
    if (!read_available(input_, held_)) watched[0].fd = -1;
    if (holds && (is_prompt || order == kShow[0])) {
      holds = false;
      output = terminal_.get();
      if (!held_.empty()) held_.insert(0, kEraseLine);
    }
    if (!holds) pass_on(output);
  }
  pass_on(output);
}

Descriptor OutputRelay::finish() {
  if (!thread_.joinable()) return {};
  redirect_output(original_.get());
  write_all(orders_.write.get(), kStop);
  thread_.join();
  const bool is_open = read_available(input_, held_);
  pass_on(original_.get());
  return is_open ? std::move(input_) : Descriptor();
}

std::thread start_thread_without_signals(std::function<void()> work) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const Defer restore([&before] { pthread_sigmask(SIG_SETMASK, &before, nullptr); });
  return std::thread(std::move(work));
}

void redirect_output(int descriptor) {
  dup2(descriptor, STDOUT_FILENO);
  dup2(descriptor, STDERR_FILENO);
}

void redirect_input(int descriptor) { dup2(descriptor, STDIN_FILENO); }

void keep_from_children(int descriptor) { fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

void copy_in_background(const Descriptor& input, int output) {
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  fcntl(input.get(), F_SETFL, 0);
  start_process({.arguments = {"cat"},
                 .environment = Environment::of_process().for_child({}),
                 .input = input.get(),
                 .output = output >= 0 ? output : nowhere.get(),
                 .errors = nowhere.get()});
}

}  // namespace mk2ninja
