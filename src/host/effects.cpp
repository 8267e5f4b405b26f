#include "mk2ninja/host/effects.h"

#include <fcntl.h>

#include <cerrno>
#include <csignal>

namespace mk2ninja {

namespace {

void write_file(Effect& effect) {
  const int mode = effect.kind == Effect::Kind::append ? O_APPEND : O_TRUNC;
  const Descriptor file(open(effect.subject.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666));
  if (file && write_all(file.get(), effect.text)) return;
  effect.status = errno;
  effect.output =
      concat(file ? "write: " : "open: ", effect.subject, ": ", error_text(effect.status));
}

}  // namespace

void RealEffects::perform(Effect& effect) {
  effect.output.clear();
  effect.status = 0;
  switch (effect.kind) {
    case Effect::Kind::none:
      return;
    case Effect::Kind::shell:
      return run_shell(effect);
    case Effect::Kind::write:
    case Effect::Kind::append:
      return write_file(effect);
    case Effect::Kind::print:
      return console_.print(effect.text);
    case Effect::Kind::warn:
      return console_.warn(effect.location, effect.text);
  }
}

void RealEffects::run_shell(Effect& effect) {
  const Time start = precise_clock();
  if (console_.capture().out < 0) console_.enter_directory();
  Pipe pipe = make_pipe();
  Launch launch{.arguments = effect.arguments,
                .environment = environment_.for_child(effect.environment),
                .output = pipe.write.get(),
                .errors = console_.capture().err};
  prepare_(launch);
  const Started child = start_process(launch);
  pipe.write = {};
  if (child.error != 0) {
    console_.warn(concat(effect.arguments.front(), ": ", error_text(child.error)));
    effect.status = kCannotRun;
    return;
  }
  if (read_all(pipe.read.get(), effect.output) == EFBIG) send_signal(child.pid, SIGKILL);
  pipe.read = {};
  const ExitStatus status = wait_for(child.pid);
  effect.status = status.signal != 0 ? kSignalBase + status.signal : status.code;

  stats_.add_shell(effect.location, effect.subject, precise_clock() - start);
}

}  // namespace mk2ninja
