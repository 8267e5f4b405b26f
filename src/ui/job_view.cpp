// What the display shows of each job's output, and when.
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/os/terminal.h"
#include "mk2ninja/ui/status_line.h"

namespace mk2ninja {

namespace {

constexpr std::size_t kMostHeld = 1 << 20;
constexpr std::string_view kEntering = ": Entering directory ";
constexpr std::string_view kLeaving = ": Leaving directory ";

/// A sub-make writes a job's output between two directory lines, and nothing may come between.
bool is_whole(std::string_view text) {
  const std::size_t entered = text.rfind(kEntering);
  return text.ends_with('\n') && (entered == kNotFound || contains(text.substr(entered), kLeaving));
}

/// Whether an editor may read the text: whole lines that name a place, as in `a.c:12` or
/// `a.pas(12)`, or that speak of trouble.
bool is_for_editors(std::string_view text) {
  if (!text.ends_with('\n')) return false;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if ((text[at] == ':' || text[at] == '(') && is_word_char(text[at - 1]) &&
        is_digit(text[at + 1])) {
      return true;
    }
  }
  const std::string_view signs[] = {"warning", "Warning", "error", "Error", "***", "\", line "};
  return std::ranges::any_of(signs, [text](std::string_view sign) { return contains(text, sign); });
}

/// How many bytes at the end may be the start of a note.
std::size_t unfinished_note(std::string_view bytes) {
  const std::size_t start = bytes.rfind('\0');
  if (start == kNotFound || !Display::kNoteStart.starts_with(bytes.substr(start))) return 0;
  return bytes.size() - start;
}

/// What the display shows of one job.
class JobView final : public JobOutput {
 public:
  JobView(Display& display, Console& console, const Clock& clock, const Environment& environment,
          const Job& job)
      : JobOutput(console),
        display_(display),
        clock_(clock),
        environment_(environment),
        job_(job) {}
  ~JobView() override { give_terminal_back(); }
  JobView(const JobView&) = delete;
  JobView& operator=(const JobView&) = delete;

  /// What the expansion prints is not held back.
  Console::Capture capture() override { return {.text = job_.commands.empty() ? nullptr : &text_}; }

  Console::Capture begin(const JobCommand& command) override {
    is_recursive_ = calls_build_tool(*command.source);
    mode_ = mode_for(*command.source);
    if (mode_ != Mode::direct) return capture();
    show();
    return {};
  }

  void echo(const JobCommand& command, bool /*even_if_silent*/) override {
    if (display_.style().shows_commands) console_.print(shown_text(command));
  }

  /// Leads the command's output to us, or to the terminal.
  bool connect(Launch& launch) override {
    if (mode_ != Mode::direct) {
      if (!channel_.write) open_channel();
      launch.output = launch.errors = channel_.write.get();
      if (channel_.write) display_.connect(launch, channel_reference_);
    } else if (display_.destination() == Display::Destination::sub_make) {
      launch.output = launch.errors = display_.terminal();
    }
    return launch.output >= 0;
  }

  void process_starts() override {
    if (display_.destination() == Display::Destination::collected) return;
    if (mode_ != Mode::held) show();
    if (mode_ == Mode::direct && !std::exchange(has_terminal_, true)) display_.lend_terminal();
    if (is_recursive_ || !label_.empty()) return;
    label_ = concat(label_for(kind_of_recipe(*job_.node, job_.recipe.commands)), " ",
                    escape_line_breaks(job_.name.text()));
    display_.note(Display::Event::started, job_.signature, label_);
  }

  void process_ended() override {
    take_output();
    give_terminal_back();
  }

  /// Says which command has failed, since it was not echoed.
  void command_failed(const JobCommand& command) override {
    if (display_.style().shows_commands || (is_recursive_ && has_reported_failure_)) return;
    // The makefile may have silenced a line because it expands to a secret, so that is shown as it
    // was written.
    const bool may_be_secret = command.is_silent && !calls_compiler_in(*command.source);
    const std::string shown =
        may_be_secret ? std::string(trim(command.source->written)) : shown_text(command);
    text_.insert(mode_ == Mode::held ? 0 : text_.size(), shown + "\n");
  }

  void finish(bool has_made_file) override {
    channel_.write = {};
    const bool is_open = channel_.read && read_available(channel_.read, arrived_);
    take_notes();
    text_ += std::exchange(arrived_, {});
    if (!label_.empty()) {
      display_.note(has_made_file ? Display::Event::made : Display::Event::ended, job_.signature,
                    label_);
    }
    show();
    if (is_open) copy_in_background(channel_.read, kStandardOutput);
    channel_ = {};
  }

  int channel() const override { return channel_.read.get(); }
  bool holds_text() const override { return !text_.empty(); }

  void take_output() override {
    const std::size_t before = arrived_.size();
    if (channel_.read) read_available(channel_.read, arrived_);
    const Time now = clock_.monotonic();
    if (arrived_.size() > before) last_arrival_ = now;
    if (text_.empty()) held_since_ = now;
    take_notes();
    const bool has_paused = now - last_arrival_ >= kPromptDelayMs * kMillisecond;
    const bool is_prompt = has_paused && display_.terminal() >= 0 && !text_.ends_with('\n');
    const bool is_overdue = now - held_since_ > kLongestHeld || text_.size() > kMostHeld;
    if (mode_ == Mode::held && holds_text() && (is_prompt || is_overdue)) mode_ = Mode::streamed;
    if (mode_ == Mode::streamed && (is_whole(text_) || has_paused || is_overdue)) show();
  }

 private:
  enum class Mode : std::uint8_t {
    held,      ///< Its output shows when the job ends.
    streamed,  ///< It shows line by line.
    direct,    ///< It goes to the terminal, or wherever ours goes.
  };

  Mode mode_for(const Command& command) const {
    const bool is_top = display_.destination() != Display::Destination::sub_make;
    if (display_.destination() == Display::Destination::collected) return Mode::direct;
    if (is_recursive_) return Mode::streamed;
    const bool is_wanted =
        display_.style().has_named_goals || (is_top && job_.node->parent == nullptr);
    if (!(is_wanted && is_action(*job_.node, job_.recipe.commands)) && !asks_for_input(command)) {
      return Mode::held;
    }
    // A sub-make's output that goes straight to the terminal lacks the directory lines, which
    // editors need for a compiler's messages.
    return is_top || (display_.terminal() >= 0 && !calls_compiler_in(command)) ? Mode::direct
                                                                               : Mode::streamed;
  }

  std::string shown_text(const JobCommand& command) const {
    const Command& source = *command.source;
    return command.is_silent ? PrivateValues(environment_).mask(source.text, source.written)
                             : source.text;
  }

  // Under a plain -j the descriptors may run out. The output then comes as it is written.
  void open_channel() {
    constexpr int kHighestSpared = 512;
    try {
      channel_ = make_output_channel(kStandardOutput);
    } catch (const Error&) {
      return;
    }
    if (channel_.write.get() > kHighestSpared) {
      channel_ = {};
    } else {
      channel_reference_ = refer_to(channel_.write.get());
    }
  }

  void take_notes() {
    std::string_view rest = arrived_;
    for (std::size_t start = 0; (start = rest.find(Display::kNoteStart)) != kNotFound;) {
      text_ += rest.substr(0, start);
      rest.remove_prefix(start);
      if (!contains(rest, '\n')) break;
      const std::string_view note = take_line(rest).substr(Display::kNoteStart.size());
      // A script has started a sub-make, whose output is in pieces already.
      if (mode_ == Mode::held) mode_ = Mode::streamed;
      if (is_whole(text_)) show();
      display_.pass_on_note(note);
    }
    const std::size_t kept =
        rest.starts_with(Display::kNoteStart) ? rest.size() : unfinished_note(rest);
    text_ += rest.substr(0, rest.size() - kept);
    arrived_.erase(0, arrived_.size() - kept);
  }

  void show() {
    if (text_.empty()) return;
    const std::string text = std::exchange(text_, {});
    names_own_directory_ |= contains(text, kEntering);
    has_reported_failure_ |= contains(text, ": *** ");
    const ScopedValue capture(console_.capture(), Console::Capture{});
    const bool is_ours = !names_own_directory_ || contains(text, concat(console_.prefix(), "*** "));
    console_.write(Stream::out,
                   is_ours && is_for_editors(text) ? console_.within_directory(text) : text);
    display_.refresh();
  }

  void give_terminal_back() {
    if (std::exchange(has_terminal_, false)) display_.take_terminal_back();
  }

  Display& display_;
  const Clock& clock_;
  const Environment& environment_;
  const Job& job_;
  Mode mode_ = Mode::held;
  bool is_recursive_ = false;
  bool has_terminal_ = false;
  std::string label_;  // Empty until the job counts as started.
  Pipe channel_;
  Descriptor channel_reference_;
  std::string arrived_;  // May end within a note.
  std::string text_;
  Time last_arrival_ = 0;
  Time held_since_ = clock_.monotonic();
  bool names_own_directory_ = false;
  bool has_reported_failure_ = false;
};

}  // namespace

void Display::job_created(Job& job) {
  if (is_on()) job.output = std::make_unique<JobView>(*this, console_, clock_, environment_, job);
}

}  // namespace mk2ninja
