#include "mk2ninja/ui/status_line.h"

#include "mk2ninja/exec/session.h"
#include "mk2ninja/os/terminal.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kDisplayVariable = "MK2NINJA_DISPLAY";
constexpr std::string_view kStatusFormat = "[%f/%t] ";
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

Display::Display(Console& console, Environment& environment, const Clock& clock,
                 const History& history)
    : console_(console),
      environment_(environment),
      clock_(clock),
      inherited_(environment.get(kDisplayVariable)),
      is_dumb_(is_one_of(environment.get("TERM"), {"", "dumb"})),
      progress_(environment, clock, {history, Forecast::Scope::with_sub_makes}) {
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
void Display::note(Event event, Hash signature, std::string_view label) {
  if (destination_ == Destination::sub_make) {
    write_all(kStandardOutput, concat(kNoteStart, std::string(1, static_cast<char>(event)),
                                      to_hex(signature), " ", label, "\n"));
    return;
  }
  if (style_.hides_status) return;
  if (event == Event::started) {
    progress_.job_started(label, signature);
  } else {
    progress_.job_ended(label, event == Event::made);
  }
  if (event == Event::made && !terminal_) console_.log_status(progress_.logged_status());
  refresh();
}

void Display::pass_on_note(std::string_view text) {
  if (text.empty()) return;
  std::string_view rest = text.substr(1);
  const Hash signature = from_hex(take_until(rest, " "));
  note(static_cast<Event>(text[0]), signature, rest);
}

void Display::refresh() {
  if (destination_ == Destination::sub_make || !terminal_ || borrowers_ > 0 ||
      !progress_.is_running() || !try_lock_terminal_for_status(terminal())) {
    return;
  }
  console_.show_status(progress_.present_status(kStatusFormat));
  unlock_terminal(terminal());
}

void Display::time_passed() {
  if (destination_ != Destination::sub_make && terminal_ && !awaits_input(terminal())) refresh();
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
  if (destination_ == Destination::own_console && terminal_ && progress_.has_made_file() &&
      console_.is_status_shown()) {
    console_.log_status(progress_.last_status(kStatusFormat));
  }
}

void ProgressLine::job_started(Job& job) {
  running_.push_back({&job});
  progress_.job_started(job.name.text(), job.has_sub_make() ? 0 : job.signature);
}

void ProgressLine::process_started(const Job& job, int /*pid*/) {
  for (Running& each : running_) {
    if (each.job == &job) each.prints_directly = console_.capture().out < 0;
  }
  show();
}

void ProgressLine::job_ended(const Job& job) {
  if (std::erase_if(running_, [&job](const Running& each) { return each.job == &job; }) == 0) {
    return;
  }
  progress_.job_ended(job.name.text(), /*has_made_file=*/false);
  show();
}

void ProgressLine::time_passed() {
  if (!awaits_input(kStandardOutput)) show();
}

void ProgressLine::show() {
  if (running_.empty() || std::ranges::any_of(running_, &Running::prints_directly)) return;
  console_.show_status(progress_.present_status(
      progress_.knows_total() ? "[%f of %t done, %r running] " : "[%f done, %r running] "));
}

}  // namespace mk2ninja
