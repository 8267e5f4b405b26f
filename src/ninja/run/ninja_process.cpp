#include "mk2ninja/ninja/run/ninja_process.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/make/syntax/statement.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// This goes by the program, and not by the name of the process. Under a loader or an emulator, the
/// name may be Ninja's while the arguments are not Ninja's alone.
bool is_ninja(const ProcessView& process) {
  const std::string program = link_target(process.program()).value_or(process.name());
  return guess::is_ninja(file_part(program)) ||
         contains(MappedFile(process.program()).bytes(), "ninja_required_version");
}

void add_word(const std::string& word, NinjaCall& call) {
  call.words.push_back(word);
  if (parse_assignment(word)) {
    call.assignments.push_back(word);
  } else {
    call.goals.emplace_back(without_dot_slash(word));
  }
}

/// Reads a word such as `-vj4`. If its value is the next word, `at` moves on to that.
void read_short_options(const Strings& words, std::size_t& at, NinjaCall& call) {
  const std::string& word = words[at];
  const std::size_t letter = word.find_first_of("jklCfdtw");  // Those that take a value.
  call.is_verbose |= word.find('v') < letter;
  if (letter == kNotFound) return;
  std::string value = word.substr(letter + 1);
  if (value.empty() && at + 1 < words.size()) value = words[++at];
  const auto number = parse_integer(value);
  if (word[letter] == 'j' && number) {
    call.jobs = static_cast<int>(std::clamp<std::int64_t>(*number, 0, 60'000));
  }
  if (word[letter] == 'k') call.keeps_going = number != 1;
}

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

const std::optional<ProcessView>& find_launcher() {
  static const std::optional<ProcessView> launcher = [] {
    const std::optional<ProcessView> self = ProcessView::self();
    std::optional<ProcessView> parent = self ? self->parent() : std::nullopt;
    return parent && guess::is_shell(parent->name()) ? parent->parent() : parent;
  }();
  return launcher;
}

std::string ninja_run_id() {
  if (const std::optional<ProcessView>& launcher = find_launcher()) return launcher->identity();
  // An id alone may repeat, so it holds only for some seconds. A new one merely costs a check.
  return concat(ninja_process_id(), " ", std::to_string(wall_clock() / (10 * kSecond)));
}

std::string ninja_process_id() { return std::to_string(parent_process_id()); }

bool NinjaCall::goals_take_turns() const {
  if (goals.size() < 2) return false;
  if (std::ranges::any_of(goals, guess::is_cleaning_goal)) return true;
  return jobs.value_or(1) == 1 && !std::ranges::all_of(goals, guess::is_object_file);
}

NinjaCall NinjaCall::parse(const Strings& words) {
  NinjaCall call;
  bool takes_options = true;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!takes_options || !word.starts_with('-') || word == "-") {
      add_word(word, call);
    } else if (word.starts_with("--")) {
      takes_options = word != "--";
      call.is_verbose |= word.starts_with("--verb");
      call.is_quiet |= word.starts_with("--q");
      if (word == "--status") ++i;
    } else {
      read_short_options(words, i, call);
    }
  }
  return call;
}

std::optional<int> NinjaProcess::running_commands() const {
  return process.is_asleep() ? std::optional(process.child_count()) : std::nullopt;
}

const std::optional<NinjaProcess>& NinjaProcess::find() {
  static const std::optional<NinjaProcess> ninja = []() -> std::optional<NinjaProcess> {
    const std::optional<ProcessView>& launcher = find_launcher();
    if (!launcher || !is_ninja(*launcher)) return std::nullopt;
    return NinjaProcess{*launcher, NinjaCall::parse(launcher->arguments())};
  }();
  return ninja;
}

EdgeOutput::EdgeOutput() : ninja_(find_launcher()) {
  if (ninja_ && ninja_->shares(kStandardOutput)) {
    // This is the console pool. Up to 1.12, Ninja passes its pipe there as one more descriptor.
    for (const int descriptor : ninja_->pipes_from_us()) keep_from_children(descriptor);
  } else if (state_of_open_file(kStandardOutput).is_pipe()) {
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
