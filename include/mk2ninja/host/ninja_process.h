#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/text.h"
#include "mk2ninja/host/files.h"

namespace mk2ninja {

/// The Ninja whose edge we are, as far as /proc shows it. Ninja tells its commands nothing.
class NinjaProcess {
 public:
  /// Our parent, or the parent of the shell that started us.
  static std::optional<NinjaProcess> find();

  /// Differs between any two runs of Ninja.
  const std::string& run_id() const { return run_id_; }
  /// The number after `-j`; 0 is no limit.
  std::optional<int> jobs() const { return jobs_; }
  bool keeps_going() const { return keeps_going_; }
  const Strings& goals() const { return goals_; }
  int running_edges() const;
  /// Sends our output straight to Ninja's terminal or pipe, so that it shows as it comes.
  void share_output() const;

 private:
  void read_arguments();

  std::string folder_;
  int pid_ = 0;
  std::string run_id_;
  std::optional<int> jobs_;
  bool keeps_going_ = false;
  Strings goals_;
};

/// Job slots that the executors under one Ninja claim beyond the one that each edge has.
/// They are locks on the bytes of a file, so a process that dies gives its slots back.
class SpareSlots {
 public:
  SpareSlots(const std::string& path, int count);
  /// Claims one of the first `usable` slots.
  bool claim(int usable);
  /// Gives back the highest slot.
  void release();
  /// Whether a slot is held that is not among the first `usable`.
  bool holds_beyond(int usable) const { return !held_.empty() && held_.back() >= usable; }
  int held() const { return static_cast<int>(held_.size()); }

 private:
  bool set_lock(int slot, short type);

  Descriptor file_;
  int count_;
  std::vector<int> held_;  // Sorted.
};

}  // namespace mk2ninja
