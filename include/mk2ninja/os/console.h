#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

enum class Stream { out = kStandardOutput, err = kStandardError };

inline constexpr std::string_view kEraseLine = "\r\033[K";

/// What was written to the two streams, in its order.
struct Transcript {
  struct Piece {
    Stream stream = Stream::out;
    std::string text;
    bool operator==(const Piece&) const = default;
  };
  std::vector<Piece> pieces;

  void add(Stream stream, std::string_view text);
  void add(const Transcript& more);
  void drop(Stream stream);
  std::string text_of(Stream stream) const;
};

/// All that the program prints, in make's forms. Tests override `emit`.
class Console {
 public:
  Console() = default;
  virtual ~Console() = default;
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  /// Messages start with `program:`, or `program[level]:` in a sub-make.
  void identify(std::string_view program, int level);
  const std::string& program() const { return program_; }
  /// `make[1]: `
  const std::string& prefix() const { return prefix_; }
  void allow_colour(bool allowed) { colour_allowed_ = allowed; }
  /// Without this, hints are given on a terminal only.
  void always_give_hints() { always_hints_ = true; }
  bool has_colour(Stream stream) const;

  /// From now on, "Entering directory" goes before the first output or child. Empty turns it off.
  void announce_directory(std::string directory) { directory_ = std::move(directory); }
  void enter_directory();
  void leave_directory();
  /// A brief console has a status line in place of make's words about the work. It announces the
  /// directory only round errors, and through `within_directory`.
  enum class Style : std::uint8_t { make, brief, brief_with_commands };
  void set_style(Style style) { style_ = style; }
  bool is_brief() const { return style_ != Style::make; }
  bool shows_commands() const { return style_ != Style::brief; }
  /// On a brief console, this puts "Entering directory" and "Leaving directory" round the lines.
  std::string within_directory(std::string_view lines) const;

  void write(Stream stream, std::string_view text);
  /// `text` and a newline on standard output.
  void print(std::string_view text);
  /// `make: text` on standard output.
  void message(std::string_view text);
  /// `file:line: text`, or `make: text`, on standard error.
  void warn(Location location, std::string_view text);
  void warn(std::string_view text) { warn({}, text); }
  std::string format(Location location, std::string_view text) const;
  /// Prints the error as make would. A terminal also gets the makefile's line and the hint.
  void report(const Error& error);
  void hint(std::string_view text);

  /// Replaces the status line, which is erased before any other output.
  void show_status(std::string_view text);
  void clear_status();
  bool is_status_shown() const { return status_shown_; }
  bool has_had_status() const { return has_had_status_; }
  /// A status that stays, on a line of its own.
  void log_status(std::string_view text);
  /// Another process draws a status line here too.
  void share_status_line() { shares_status_line_ = true; }

  /// Where the two streams go while a job's output is held back; -1 is the real stream.
  struct Capture {
    int out = -1;
    int err = -1;
    std::string* text = nullptr;  ///< Takes both, if it is set.
  };
  Capture& capture() { return capture_; }

  /// From now on, all output also goes into `copy`, unless that is null.
  void copy_into(Transcript* copy) { copy_ = copy; }

  bool lost_output() const { return lost_output_; }

 protected:
  virtual void emit(Stream stream, std::string_view text);

 private:
  std::string directory_line(std::string_view verb) const;
  /// The status is no output of the build, so it goes into no copy.
  void emit_status(std::string_view text);
  std::string paint(std::string_view code, std::string_view text) const;

  std::string program_ = "mk2ninja";
  std::string prefix_ = "mk2ninja: ";
  std::string directory_;
  Capture capture_;
  Transcript* copy_ = nullptr;
  bool entered_ = false;
  bool colour_allowed_ = false;
  bool always_hints_ = false;
  Style style_ = Style::make;
  bool status_shown_ = false;
  bool has_had_status_ = false;
  bool shares_status_line_ = false;
  bool is_within_line_ = false;
  bool lost_output_ = false;
};

}  // namespace mk2ninja
