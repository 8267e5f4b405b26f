// Why a step has to run.
//
// A step is free of side effects if it leaves every file as it was. It can be skipped if it also
// depends on nothing but files, its arguments and its environment.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mk2ninja {

/// Of two reasons, the later one here is the one that counts.
enum class MissReason : std::uint8_t {
  none,

  // These go away by themselves in a later run.
  first_run,
  unconfirmed,  ///< Its result may rest on chance, and no second run has given it yet.
  recording,
  over_budget,
  verifying,
  changed,
  other_variables,
  other_surroundings,
  evicted,
  unstable,

  /// The steps around it may undo the change, so that their make has no side effects.
  changes_files,

  // These last as long as the step and its inputs stay the same.
  output_varies,
  sets_times,
  clock,
  random,
  process_id,
  own_stamp,
  dated_archive,
  hard_link,
  owner,
  unseen_link,
  secret,
  sub_make,
  changes_nothing,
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
  too_many_calls,
  held_output,
  option_forbids,
  no_report,

  // These say nothing about the next run.
  cannot_trace,
  not_default_goals,
  makes_target,
  failed,
};

struct NotCacheable {
  MissReason reason = MissReason::none;
  /// This names a file or a program. It is never the text of a command, which may hold secrets.
  std::string detail;

  explicit operator bool() const { return reason != MissReason::none; }
  /// Whether the make around the step cannot be skipped either, whatever its other steps do.
  bool rules_out_make_record() const { return reason > MissReason::changes_files; }
  /// Whether it will be there again as long as the step and its inputs stay the same.
  bool is_lasting() const { return rules_out_make_record() && reason < MissReason::cannot_trace; }
  /// Keeps the one that counts.
  void raise(MissReason other, std::string_view other_detail = {});
  void raise(const NotCacheable& other) { raise(other.reason, other.detail); }
  /// In words for the user. Paths in `tree` are shown relative to it.
  std::string describe(std::string_view tree) const;
};

template <typename Codec>
void transfer(Codec& codec, NotCacheable& not_cacheable) {
  transfer_enum(codec, not_cacheable.reason, MissReason::failed);
  transfer(codec, not_cacheable.detail);
}

}  // namespace mk2ninja
