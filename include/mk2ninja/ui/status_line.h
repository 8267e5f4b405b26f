// With a display, the executor and its sub-makes show a status line in place of the commands, and
// each job's output in one piece.
//
// Every job writes to a channel of its own, which its make reads. A sub-make finds that its output
// is such a channel, and sends notes about its jobs up through it, between the text. The process at
// the top counts them. A sub-make whose output has been redirected finds no channel, and prints
// just what make would.
#pragma once

#include "mk2ninja/exec/events.h"
#include "mk2ninja/ui/progress.h"

namespace mk2ninja {

class Display final : public BuildListener {
 public:
  struct Style {
    bool shows_commands = false;
    /// Other goals than the default ones were named, so their actions get the terminal.
    bool has_named_goals = false;
    bool hides_status = false;  ///< It is not passed on, since only the top draws the status.
  };
  /// Where our output goes.
  enum class Destination : std::uint8_t {
    nowhere,         ///< There is no display.
    own_console,     ///< Nobody else writes where we do.
    shared_console,  ///< Our caller writes there too, and has a status line of its own.
    collected,       ///< Our caller shows the status, and collects our output to show it later.
    sub_make,        ///< A make above us has the display, and gets our notes.
  };
  /// What a note says of a job. Each value is its byte in the channel.
  enum class Event : char { started = '+', ended = '-', made = '*' };
  /// A note is this, the event, the job's signature, its label and a newline.
  static constexpr std::string_view kNoteStart{"\0mk2ninja ", 10};

  /// Takes our variable out of `environment`: makefiles and snapshots must not depend on it.
  Display(Console& console, Environment& environment, const Clock& clock, const History& history);

  void start(Destination destination, Style style);
  /// Starts if we are a sub-make whose output goes to the display.
  void join();

  bool is_on() const { return destination_ != Destination::nowhere; }
  Destination destination() const { return destination_; }
  const Style& style() const { return style_; }
  /// The descriptor of the terminal that has the status line, or -1.
  int terminal() const { return terminal_.get(); }
  /// All that our output depends on, for the key of a record.
  std::string describe() const;

  /// Gives the child what a sub-make needs to join. `channel` refers to its output.
  void connect(Launch& launch, const Descriptor& channel) const;
  void note(Event event, Hash signature, std::string_view label);
  /// Takes a sub-make's note, without its start and its newline.
  void pass_on_note(std::string_view text);
  /// Draws the status line again, after other output.
  void refresh();
  /// While a job has the terminal, there is no status line.
  void lend_terminal();
  void take_terminal_back();
  /// If the options ask for make's own output, the display stops.
  void session_prepared(Session& session) override;
  void job_created(Job& job) override;
  void time_passed() override;
  void build_ended() override;

 private:
  Console& console_;
  const Environment& environment_;
  const Clock& clock_;
  std::string inherited_;
  Destination destination_ = Destination::nowhere;
  Style style_;
  Descriptor terminal_;
  Descriptor terminal_reference_;
  bool is_dumb_;
  int borrowers_ = 0;
  Progress progress_;
};

/// `--progress`: a status line that counts the jobs of one make, where there is no display.
class ProgressLine final : public BuildListener {
 public:
  ProgressLine(Console& console, const Environment& environment, const Clock& clock,
               const History& history)
      : console_(console), progress_(environment, clock, {history, Forecast::Scope::own_jobs}) {}

  void job_started(Job& job) override;
  void process_started(const Job& job, int pid) override;
  void job_ended(const Job& job) override;
  void time_passed() override;

 private:
  struct Running {
    const Job* job = nullptr;
    bool prints_directly = false;
  };

  void show();

  Console& console_;
  std::vector<Running> running_;
  Progress progress_;
};

}  // namespace mk2ninja
