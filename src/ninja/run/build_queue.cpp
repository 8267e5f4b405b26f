#include "mk2ninja/ninja/run/build_queue.h"

#include "mk2ninja/base/text.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/os/clock.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

constexpr int kPollIntervalMs = 20;

/// What the file of one level says. The end of a longer, earlier claim may follow.
struct Claim {
  std::string identity;
  std::string process;
  std::int64_t checked_at = 0;  ///< When its last check started, as `ProcessView::start` counts.

  static Claim parse(std::string_view text) {
    Claim claim{std::string(take_line(text))};
    claim.process = take_word(text);
    claim.checked_at = parse_integer(take_word(text)).value_or(0);
    return claim;
  }
  std::string format() const {
    return concat(identity, "\n", process, " ", std::to_string(checked_at), "\n");
  }
  bool is_running() const {
    const std::optional<ProcessView> holder = ProcessView::read(process);
    return holder && !holder->has_ended() && holder->identity() == identity;
  }
};

bool has_started(const Claim& claim, const ProcessView& ninja) {
  for (auto above = ninja.parent(); above; above = above->parent()) {
    if (above->id() == claim.process) return true;
  }
  return false;
}

}  // namespace

bool wait_for_other_builds(const Layout& layout, Console& console) {
  const std::optional<ProcessView>& ninja = find_launcher();
  const std::optional<ProcessView> self = ProcessView::self();
  if (!ninja || !self) return false;
  const Claim own{ninja->identity(), ninja->id(), self->start()};
  bool has_waited = false;
  for (int level = 0;;) {
    Descriptor lock;
    Claim last;
    try {
      lock = lock_file(layout.running(level));
      last = Claim::parse(read_file(layout.running(level)).text);
      if (last.identity == own.identity || !last.is_running()) {
        // In place, since ext4 flushes a file that replaces another, which takes milliseconds.
        write_all(lock.get(), own.format());
        return has_waited || (last.identity != own.identity && last.checked_at > ninja->start());
      }
    } catch (const Error&) {
      return has_waited;  // The build goes on with a full disk, since it may be one that frees it.
    }
    lock = {};
    if (has_started(last, *ninja)) {
      ++level;
      continue;
    }
    if (!std::exchange(has_waited, true)) {
      console.warn(concat("waiting for the other ninja in this tree, process ", last.process));
    }
    while (last.is_running()) sleep_for(kPollIntervalMs * kMillisecond);
  }
}

}  // namespace mk2ninja
