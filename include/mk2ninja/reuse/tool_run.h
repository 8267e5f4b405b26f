// What one run of a known tool depends on, as far as its trace cannot show that. The table of
// programs tells it for the arguments, and the markers for scripts and sources.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/program_table.h"
#include "mk2ninja/reuse/not_cacheable.h"
#include "mk2ninja/reuse/volatile_inputs.h"

namespace mk2ninja {

/// Whether a compiler would put the date into what it makes of this text.
bool mentions_date(std::string_view source);

/// Whether any compiler that opens this file gives a ToolRun something to note.
bool has_compiler_marker(const std::string& path, std::string_view content);
/// Takes `tree` out of an option such as `-ffile-prefix-map=TREE=.`, which keeps it out of the
/// code.
std::string without_prefix_map(std::string_view words, std::string_view tree);

class ToolRun {
 public:
  ToolRun() = default;
  /// `parent` is the tool that has started it, or that it replaces.
  ToolRun(const ProgramRow& row, const Strings& words, const Strings& environment,
          const ToolRun& parent);

  /// Call with all that the tool reads if `runs_its_input`, piece by piece.
  void read_input(std::string_view text);
  /// Call with all that the tool writes if `is_shell`.
  void wrote(std::string_view text);
  /// Call with each file that it opens to read.
  void will_open(const std::string& path);

  /// The shell runs GNU libtool, which has many markers and lets none of them show in its result.
  void note_libtool() { runs_libtool_ = true; }
  /// The user has vouched that it makes no use of the clock or of chance, whatever it reads.
  void trust() { is_trusted_ = true; }
  bool runs_libtool() const { return runs_libtool_; }

  bool has(Traits wanted) const { return (traits_ & wanted) != 0; }
  Family family() const { return row_ != nullptr ? row_->family : Family::plain; }
  bool is_shell() const { return row_ != nullptr && row_->is_shell(); }
  bool is_compiler() const { return row_ != nullptr && row_->is_compiler(); }
  /// Whether what it reads is a script or a source, and so may hold markers.
  bool runs_its_input() const;
  /// The file that a shell is to run. It is empty for `-c`, and for any other tool.
  const std::string& script() const { return script_; }
  bool is_driver() const { return row_ != nullptr && row_->operands == Operands::compiled; }
  bool copies_or_moves() const {
    return row_ != nullptr &&
           (row_->operands == Operands::copied || row_->operands == Operands::moved);
  }
  bool reads_headers() const { return has(kPreprocesses); }
  bool overwrites() const { return has(kOverwrites); }
  /// Whether it leaves the same whether or not the directories that it makes are there.
  bool keeps_directories() const { return keeps_directories_; }
  /// Whether it reads the clock on every start, even if it has no use for the time.
  bool always_reads_clock() const { return has(kIdleClock); }
  /// Whether the times, size or inode of a file that it asks about can show in its result.
  bool sees_stamps(bool of_directory) const {
    return !has(of_directory ? kIgnoresDirectoryStamps : kIgnoresFileStamps);
  }
  /// Whether it asks about this name on every start, and only to learn where that leads.
  bool only_resolves(std::string_view path) const {
    return family() == Family::cmake && path == "/tmp";
  }
  /// Whether asking about a directory takes the place of listing it.
  bool takes_time_for_entries() const { return has(kTakesTimeForEntries); }
  /// Whether it looks at the list of its descriptors on every start, and shows nothing of that.
  bool surveys_own_descriptors() const {
    return family() == Family::clang || family() == Family::xargs;
  }
  /// Whether it can put together the name of a variable such as RANDOM.
  bool composes_names() const { return composes_names_; }
  bool sees_own_process_id() const { return sees_process_id_; }
  /// Bash asks for both on every start, and shows them only through variables that a script names.
  bool uses_host_name() const { return family() != Family::bash && !has(kIgnoresHostName); }
  bool uses_terminal_width() const { return family() != Family::bash; }
  const VolatileUse& volatile_use() const { return volatile_use_; }
  /// Whether it would open this file to turn a time into a date.
  bool is_time_zone(std::string_view path) const;
  bool has_date_marker() const { return mentions_date_; }
  /// Whether a name in /proc or /sys is among its arguments.
  bool names_system_files() const { return names_system_files_; }
  /// Why it cannot be skipped, as far as that has shown.
  const NotCacheable& not_cacheable() const { return not_cacheable_; }

 private:
  void count_stamps() { traits_ &= ~(kIgnoresFileStamps | kIgnoresDirectoryStamps); }
  void look_for_markers(std::string_view text, bool is_argument = false);

  const ProgramRow* row_ = nullptr;
  Traits traits_ = 0;
  bool keeps_directories_ = false;
  bool runs_libtool_ = false;
  bool is_trusted_ = false;
  bool sees_process_id_ = false;
  bool composes_names_ = false;
  bool mentions_date_ = false;
  bool names_system_files_ = false;
  std::string script_;
  std::optional<std::string> time_zone_;
  VolatileUse volatile_use_;
  NotCacheable not_cacheable_;
  std::string end_of_input_;  // A word may lie across two pieces.
};

}  // namespace mk2ninja
