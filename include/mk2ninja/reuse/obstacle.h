// Why a step has to run.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mk2ninja {

/// Of two reasons, the later one here is the one that counts.
enum class Reason : std::uint8_t {
  none,

  // These pass by themselves.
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
  unknown_call,
  unknown_program,
  built_program,
  survivor,
  too_large,
  held_output,
  unusual_options,
  no_report,

  // These say nothing about the next run.
  cannot_trace,
  not_default_goals,
  makes_target,
  failed,
};

struct Obstacle {
  Reason reason = Reason::none;
  std::string
      detail;  ///< A file or a program. Never the text of a command, which may hold secrets.

  explicit operator bool() const { return reason != Reason::none; }
  bool is_lasting() const {
    return reason > Reason::changes_files && reason < Reason::cannot_trace;
  }
  /// Keeps the one that counts.
  void raise(Reason other, std::string_view other_detail = {});
  void raise(const Obstacle& other) { raise(other.reason, other.detail); }
  /// In words for the user. Paths in `tree` are shown relative to it.
  std::string describe(std::string_view tree) const;
};

}  // namespace mk2ninja
