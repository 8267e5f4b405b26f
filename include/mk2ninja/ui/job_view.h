#pragma once

#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/ui/status_line.h"

namespace mk2ninja {

/// What the display shows of one job.
class JobView {
 public:
  JobView(Display& display, Console& console, const Clock& clock, const Node& node,
          const ExpandedRecipe& recipe, bool is_goal);
  ~JobView() { give_terminal_back(); }
  JobView(const JobView&) = delete;
  JobView& operator=(const JobView&) = delete;

  /// Call before each command. Returns where our own words about it belong.
  Console::Capture begin(const Command& command);
  /// Leads the command's output to us, or to the terminal.
  void connect(Launch& launch);
  /// The command is about to run, and will not be skipped.
  void starts_process();
  void command_ended();
  /// Says which command has failed, since it was not echoed.
  void explain_failure(std::string_view command);
  /// What the console writes into this becomes part of the job's output.
  Console::Capture capture() { return {.text = &text_}; }
  /// `has_made_file`: the target was out of date, and has a new time.
  void finish(bool has_made_file);

  /// The descriptor on which its output arrives, or -1.
  int channel() const { return channel_.read.get(); }
  /// Whether `take_output` may have something to show even if nothing more arrives.
  bool holds_text() const { return !text_.empty(); }
  void take_output();

 private:
  enum class Mode : std::uint8_t {
    held,      ///< Its output shows when the job ends.
    streamed,  ///< It shows line by line.
    direct,    ///< It goes to the terminal, or wherever ours goes.
  };

  Mode mode_for(const Command& command) const;
  void open_channel();
  void take_notes();
  void show();
  void give_terminal_back();

  Display& display_;
  Console& console_;
  const Clock& clock_;
  const Node& node_;
  std::span<const Command> commands_;
  bool is_goal_;
  Mode mode_ = Mode::held;
  bool is_recursive_ = false;
  bool has_terminal_ = false;
  std::string label_;  // Empty until the job counts as started.
  Pipe channel_;
  Descriptor channel_reference_;
  std::string arrived_;  // May end within a note.
  std::string text_;
  Time last_arrival_ = 0;
  Time held_since_ = clock_.now();
  bool names_own_directory_ = false;
  bool has_reported_failure_ = false;
};

}  // namespace mk2ninja
