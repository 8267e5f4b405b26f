// The programs that may be traced, and what the trace alone does not show of them.
//
// A trace shows that a program asked for the time or for a file's status, but not whether it used
// the answer. Many ask on every start. For those, certain words in their arguments or their input
// tell when the answer matters. We call such a word a sign.
//
// These are guesses by name, like those in base/guesses.h. A tool that is missing costs only time,
// since its commands always run. Risk: if a tool is listed and one of its signs is not, a command
// may be skipped although the clock, a file's time or a process id would have changed its result.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "mk2ninja/base/text.h"
#include "mk2ninja/reuse/obstacle.h"

namespace mk2ninja {

/// The tools of one family have the same signs.
enum class ToolFamily : std::uint8_t {
  plain,
  shell,
  bash,
  test,
  compiler,
  clang,
  awk,
  git,
  cmake,
  find,
  ls,
  copier,
  diff,
  mktemp,
  xargs,
};

/// One run of a known program.
class Tool {
 public:
  /// Looks up the name of the program's real file, which may have a machine's prefix and a version.
  static std::optional<Tool> named(std::string_view file_name);

  void read_arguments(const Strings& arguments);
  /// Call with all that the tool reads if `runs_its_input`, piece by piece.
  void read_input(std::string_view text);

  ToolFamily family() const { return family_; }
  bool is_shell() const { return family_ == ToolFamily::shell || family_ == ToolFamily::bash; }
  bool is_compiler() const {
    return family_ == ToolFamily::compiler || family_ == ToolFamily::clang;
  }
  /// Whether what it reads is a script or a source, and so may hold signs.
  bool runs_its_input() const;
  /// Whether it reads the clock on every start, even if it has no use for the time.
  bool always_reads_clock() const;
  /// Whether the times, size or inode of a file that it asks about can show in its result.
  bool sees_stamps(bool of_directory) const;
  /// Whether it looks at the list of its descriptors on every start, and shows nothing of that.
  bool surveys_own_descriptors() const {
    return family_ == ToolFamily::clang || family_ == ToolFamily::xargs;
  }
  bool sees_own_process_id() const { return sees_process_id_; }
  /// Whether a name in /proc or /sys is among its arguments.
  bool names_system_files() const { return names_system_files_; }
  /// Why it cannot be skipped, as far as its signs have shown.
  const Obstacle& obstacle() const { return obstacle_; }

 private:
  void look_for_signs(std::string_view text, bool is_argument);
  void read_short_options(std::string_view word);

  ToolFamily family_ = ToolFamily::plain;
  bool sees_stamps_ = false;
  bool sees_inodes_ = false;
  bool sees_process_id_ = false;
  bool names_system_files_ = false;
  Obstacle obstacle_;
  std::string end_of_input_;  // A word may lie across two pieces.
};

}  // namespace mk2ninja
