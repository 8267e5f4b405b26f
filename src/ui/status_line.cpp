#include "mk2ninja/ui/status_line.h"

#include "mk2ninja/exec/session.h"
#include "mk2ninja/os/terminal.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kDisplayVariable = "MK2NINJA_DISPLAY";
constexpr std::string_view kCommandsWord = "commands";
constexpr std::string_view kNamedGoalsWord = "named-goals";

std::string words_for(const Display::Style& style) {
  return concat("on", style.shows_commands ? concat(" ", kCommandsWord) : "",
                style.has_named_goals ? concat(" ", kNamedGoalsWord) : "");
}

bool asks_for_makes_output(const MakeOptions& options) {
  return options.just_print || options.touch || options.print_database || options.debugs() ||
         options.trace || !is_one_of(options.output_sync, {"", "none"});
}

}  // namespace

Display::Display(Console& console, Environment& environment, const Clock& clock)
    : console_(console),
      environment_(environment),
      clock_(clock),
      inherited_(environment.get(kDisplayVariable)),
      is_dumb_(is_one_of(environment.get("TERM"), {"", "dumb"})) {
  environment.unset(kDisplayVariable);
}

void Display::start(Destination destination, Style style) {
  destination_ = destination;
  style_ = style;
  if (destination == Destination::sub_make) {
    terminal_ = open_inherited_terminal();
  } else if (destination != Destination::collected && !is_dumb_ && is_terminal(kStandardOutput)) {
    terminal_ = duplicate(kStandardOutput);
  }
  if (terminal_) terminal_reference_ = refer_to(terminal());
  console_.set_style(style.shows_commands ? Console::Style::brief_with_commands
                                          : Console::Style::brief);
  if (destination == Destination::shared_console && terminal_) console_.share_status_line();
}

void Display::join() {
  if (inherited_.empty() || !was_led_to_screen()) return;
  start(Destination::sub_make,
        {contains(inherited_, kCommandsWord), contains(inherited_, kNamedGoalsWord)});
}

void Display::session_prepared(Session& session) {
  if (!asks_for_makes_output(session.options)) return;
  destination_ = Destination::nowhere;
  console_.set_style(Console::Style::make);
}

std::string Display::describe() const { return is_on() ? words_for(style_) : ""; }

void Display::connect(Launch& launch, const Descriptor& channel) const {
  lead_to_screen(launch, channel, terminal_reference_);
  launch.environment.push_back(concat(kDisplayVariable, "=", describe()));
}

// Notes and the status are no output of the build, so they are kept out of its records.
void Display::note(Event event, std::string_view label) {
  if (destination_ == Destination::sub_make) {
    write_all(kStandardOutput,
              concat(kNoteStart, std::string(1, static_cast<char>(event)), label, "\n"));
    return;
  }
  if (style_.hides_status) return;
  if (event == Event::started) {
    ++started_;
    running_.emplace_back(label);
  } else if (const auto job = std::find(running_.begin(), running_.end(), label);
             job != running_.end()) {
    ++ended_;
    running_.erase(job);
  }
  if (event == Event::made) {
    ++made_;
    last_made_ = label;
    if (!terminal_) console_.log_status(concat("[", std::to_string(made_), "] ", label));
  }
  refresh();
}

void Display::refresh() {
  if (destination_ == Destination::sub_make || !terminal_ || borrowers_ > 0 || running_.empty() ||
      !try_lock_terminal_for_status(terminal())) {
    return;
  }
  console_.show_status(
      concat("[", std::to_string(ended_), "/", std::to_string(started_), "] ", running_.back()));
  unlock_terminal(terminal());
}

void Display::lend_terminal() {
  if (borrowers_++ > 0 || !terminal_) return;
  lock_terminal_for_job(terminal());
  if (destination_ == Destination::own_console) {
    console_.clear_status();
  } else {
    write_all(terminal(), kEraseLine);
  }
}

void Display::take_terminal_back() {
  if (--borrowers_ == 0 && terminal_) unlock_terminal(terminal());
}

void Display::build_ended() {
  // The last status stays on the screen, unless there was nothing to do.
  if (destination_ == Destination::own_console && terminal_ && made_ > 0 &&
      console_.is_status_shown()) {
    console_.log_status(
        concat("[", std::to_string(ended_), "/", std::to_string(started_), "] ", last_made_));
  }
}

void ProgressLine::process_started(const Job& job, int /*pid*/) {
  for (Running& each : running_) {
    if (each.job == &job) each.prints_directly = console_.capture().out < 0;
  }
  show(job);
}

void ProgressLine::job_ended(const Job& job) {
  if (std::erase_if(running_, [&job](const Running& each) { return each.job == &job; }) == 0) {
    return;
  }
  ++ended_;
  if (!running_.empty()) show(*running_.back().job);
}

void ProgressLine::show(const Job& latest) {
  if (std::ranges::any_of(running_, &Running::prints_directly)) return;
  console_.show_status(concat("[", std::to_string(ended_), " done, ",
                              std::to_string(running_.size()), " running] ", latest.name.text()));
}

}  // namespace mk2ninja
