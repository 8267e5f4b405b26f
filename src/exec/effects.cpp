#include "mk2ninja/exec/effects.h"

#include <cerrno>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/reuse/step.h"

namespace mk2ninja {
namespace {

void write_file(Effect& effect) {
  const Descriptor file = open_to_write(effect.subject, effect.kind == Effect::Kind::append);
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
      if (stable_shells.recall(effect)) return;
      run_shell(effect);
      drop_names_of_state_files(effect.subject, effect.output);
      return stable_shells.keep(effect);
    case Effect::Kind::write:
    case Effect::Kind::append:
      reuse_.journal.will_write(effect.subject);
      return write_file(effect);
    case Effect::Kind::print:
      return console_.print(effect.text);
    case Effect::Kind::warn:
      return console_.warn(effect.location, effect.text);
  }
}

void RealEffects::run_shell(Effect& effect) {
  const Host& host = reuse_.host();
  const Time start = host.clock.monotonic();
  if (console_.capture().out < 0) console_.enter_directory();
  console_.clear_status();
  Pipe pipe = make_pipe();
  Launch launch{.arguments = effect.arguments,
                .environment = environment_.for_child(effect.environment),
                .output = pipe.write.get(),
                .errors = console_.capture().err};
  slots_.connect(launch, false);
  TraceListener* tracing = nullptr;
  events_.tell(&BuildListener::will_launch, launch, tracing);
  Step step(reuse_, std::move(launch),
            {.location = effect.location,
             .label = "$(shell)",
             .is_shell_call = true,
             .may_fail = true,
             .is_forced = true,
             .tracing = tracing});
  if (std::optional<Step::Replayed> replayed = step.replay()) {
    effect.output = std::move(replayed->result);
    effect.status = replayed->status.code;
    return;
  }
  // After an error the step waits for its command, which must not be left writing to a full pipe.
  const Defer close([&pipe] { pipe = {}; });
  const Started child = step.start();
  pipe.write = {};
  if (child.error != 0) {
    console_.warn(concat(effect.arguments.front(), ": ", error_text(child.error)));
    effect.status = kCannotRun;
    return;
  }
  if (read_all(pipe.read.get(), effect.output) == EFBIG) {
    host.processes.send_signal(child.pid, kKillSignal);
  }
  pipe.read = {};
  const ExitStatus status = step.wait();
  effect.status = status.signal != 0 ? kSignalBase + status.signal : status.code;
  step.finish_shell_call(status, effect.output);
  const Time duration = host.clock.monotonic() - start;
  events_.tell(&BuildListener::shell_call_ended, effect, duration);
  if (!step.will_run_again()) return;
  if (const std::optional<std::string> advice = stable_shells.advise(effect, duration)) {
    console_.warn(effect.location, *advice);
  }
}

}  // namespace mk2ninja
