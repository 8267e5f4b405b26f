#pragma once

#include "mk2ninja/ui/status_line.h"

namespace mk2ninja {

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
  Console::Capture begin(const JobCommand& command) override;
  void echo(const JobCommand& command, bool even_if_silent) override;
  /// Leads the command's output to us, or to the terminal.
  bool connect(Launch& launch) override;
  void process_starts() override;
  void process_ended() override;
  /// Says which command has failed, since it was not echoed.
  void command_failed(const JobCommand& command) override;
  void finish(bool has_made_file) override;

  int channel() const override { return channel_.read.get(); }
  bool holds_text() const override { return !text_.empty(); }
  void take_output() override;

 private:
  enum class Mode : std::uint8_t {
    held,      ///< Its output shows when the job ends.
    streamed,  ///< It shows line by line.
    direct,    ///< It goes to the terminal, or wherever ours goes.
  };

  Mode mode_for(const Command& command) const;
  std::string shown_text(const JobCommand& command) const;
  void open_channel();
  void take_notes();
  void show();
  void give_terminal_back();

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

}  // namespace mk2ninja
