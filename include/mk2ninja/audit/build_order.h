// Tells which recipes of an audited build the makefiles keep in order under `-j`, across all its
// makes.
//
//     all: a .WAIT b c      `a` comes before the other two. `b` and `c` have no order, and neither
//     b: ; $(MAKE) -C x     has any recipe in x with `c`, since it is below `b`.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "mk2ninja/audit/make_log.h"

namespace mk2ninja {

/// A target, in one run of one make.
struct TargetRun {
  const MakeLog* make = nullptr;
  const TargetLog* target = nullptr;

  explicit operator bool() const { return target != nullptr; }
  bool operator==(const TargetRun&) const = default;
};

/// The order within one make. A target is given by its position in the log.
class MakeOrder {
 public:
  /// A prerequisite from one of the `new_depfiles` is no order: a first build would not have it.
  MakeOrder(const MakeLog& make, const std::vector<bool>& new_depfiles);

  /// Whether `first` has always ended when `then` is looked at.
  bool comes_before(std::uint32_t first, std::uint32_t then);

 private:
  struct Use {
    std::uint32_t by = 0;
    std::size_t prerequisite = 0;
  };
  const std::vector<bool>& all_after(std::uint32_t first);

  const MakeLog& make_;
  std::vector<std::vector<PrerequisiteLog>> prerequisites_;
  std::vector<std::vector<Use>> uses_;
  bool has_waits_ = false;
  std::optional<std::uint32_t> last_asked_;
  std::vector<bool> below_last_asked_;
  std::unordered_map<std::uint32_t, std::vector<bool>> after_;
};

/// Marks all that `top` needs, directly or through others, and itself.
template <typename PrerequisitesOf>
std::vector<bool> all_below(std::uint32_t top, std::size_t count,
                            const PrerequisitesOf& prerequisites_of) {
  std::vector<bool> below(count);
  below[top] = true;
  for (std::vector<std::uint32_t> open{top}; !open.empty();) {
    const std::uint32_t next = open.back();
    open.pop_back();
    for (const PrerequisiteLog& prerequisite : prerequisites_of(next)) {
      if (!below[prerequisite.target]) open.push_back(prerequisite.target);
      below[prerequisite.target] = true;
    }
  }
  return below;
}

class BuildOrder {
 public:
  /// The logs must outlive it.
  explicit BuildOrder(const std::vector<MakeLog>& makes);

  /// Every target that a make has looked at, in the order of the serial build.
  const std::vector<TargetRun>& runs() const { return runs_; }
  /// The recipes that led to a run, from the top make down, and then itself.
  std::vector<TargetRun> way_to(TargetRun run) const;

  /// Where the ways to two runs part: the nearest make that starts both, and the target that
  /// leads to each. A missing order has to be stated between those two targets.
  struct CommonMake {
    const MakeLog* make = nullptr;
    const TargetLog* first = nullptr;
    const TargetLog* then = nullptr;
  };
  /// Returns nothing if `first` always comes before `then`.
  std::optional<CommonMake> lack_of_order(TargetRun first, TargetRun then);

 private:
  MakeOrder& order_in(const MakeLog& make);

  std::vector<TargetRun> runs_;
  std::unordered_map<Time, TargetRun> recipes_;
  std::unordered_map<std::string_view, Time> last_written_;
  std::map<const MakeLog*, MakeOrder> orders_;
};

/// The lowest target that needs both targets of a CommonMake, and the ways from it to each.
struct CommonTarget {
  const TargetLog* target = nullptr;
  const TargetLog* to_first = nullptr;
  const TargetLog* to_then = nullptr;
};
/// Returns nothing if the two are below different goals.
std::optional<CommonTarget> nearest_common_target(const BuildOrder::CommonMake& common_make);

}  // namespace mk2ninja
