#include "mk2ninja/os/kill_guard.h"

#include <unistd.h>

#include "mk2ninja/os/process.h"

namespace mk2ninja {
namespace {

/// The list has a line for each time and each path.
[[noreturn]] void wait_and_remove(int life_line, int list) {
  dup2(life_line, kStandardInput);
  dup2(list, kStandardOutput);
  closefrom(kStandardError);
  std::string nothing;
  read_all(kStandardInput, nothing);
  const std::string text = take_content(Descriptor(kStandardOutput));
  for (std::string_view rest = text; !rest.empty();) {
    const std::optional<Time> before = parse_integer(take_line(rest));
    const std::string path = unescape_line_breaks(take_line(rest));
    if (is_regular_file(path) && stamp_of(path).modified != before) remove_file(path);
  }
  _exit(0);
}

}  // namespace

KillGuard::~KillGuard() {
  if (pid_ < 0) return;
  send_signal(pid_, kKillSignal);
  wait_for(pid_);
}

void KillGuard::start() {
  list_ = anonymous_file();
  Pipe pipe = make_pipe();
  pid_ = fork();
  if (pid_ == 0) wait_and_remove(pipe.read.get(), list_.get());
  life_line_ = std::move(pipe.write);
}

void KillGuard::guard(std::vector<Target> targets) {
  if (targets == targets_) return;
  targets_ = std::move(targets);
  if (!life_line_) start();
  std::string text;
  for (const auto& [path, time] : targets_) {
    text += concat(std::to_string(time), "\n", escape_line_breaks(path), "\n");
  }
  take_content(list_);
  write_all(list_.get(), text);
}

}  // namespace mk2ninja
