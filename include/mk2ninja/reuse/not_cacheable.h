// Why a step has to run.
//
// A step is quiet if it leaves every file as it was, and depends on nothing but files, its
// arguments and its environment. Only a quiet step can be skipped. An obstacle is what keeps one
// from that.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mk2ninja {

/// Of two reasons, the later one here is the one that counts.
enum class Reason : std::uint8_t {
  none,

  // These go away by themselves in a later run.
  first_run,
  recording,
  verifying,
  changed,
  unstable,

  /// The steps around it may undo the change, so that their make is quiet as a whole.
  changes_files,

  // These last as long as the step and its inputs stay the same.
  output_varies,
  sets_times,
  clock,
  random,
  input,
  terminal,
  network,
  special_file,
  inherited_file,  ///< It writes to a descriptor that was open when it started.
  unknown_call,
  moves_directory,
  precompiled_header,
  unknown_option,
  unknown_program,
  built_program,
  survivor,
  too_large,
  too_much_output,
  held_output,
  option_forbids,
  no_report,

  // These say nothing about the next run.
  cannot_trace,
  not_default_goals,
  makes_target,
  failed,
};

struct Obstacle {
  Reason reason = Reason::none;
  /// This names a file or a program. It is never the text of a command, which may hold secrets.
  std::string detail;

  explicit operator bool() const { return reason != Reason::none; }
  /// Whether the make around the step cannot be quiet either, whatever its other steps do.
  bool rules_out_quiet_make() const { return reason > Reason::changes_files; }
  /// Whether it will be there again as long as the step and its inputs stay the same.
  bool is_lasting() const { return rules_out_quiet_make() && reason < Reason::cannot_trace; }
  /// Keeps the one that counts.
  void raise(Reason other, std::string_view other_detail = {});
  void raise(const Obstacle& other) { raise(other.reason, other.detail); }
  /// In words for the user. Paths in `tree` are shown relative to it.
  std::string describe(std::string_view tree) const;
};

}  // namespace mk2ninja
