// What an audit tells people. Files are named as from the top of the tree.
#pragma once

#include "mk2ninja/audit/races.h"
#include "mk2ninja/audit/unlisted_inputs.h"

namespace mk2ninja {

// Gathers races by their cause, and words the make lines that fix them.
//
//     all: gen.h a.o b.o      Both compiles read gen.h. The two races are one finding, and its fix
//                             is the line `a.o b.o: gen.h`.

struct Finding {
  /// There is one race for each pair of targets that needs an order. All have the same common make.
  std::vector<const Race*> races;
  Strings suggested_fixes;  ///< Lines for the user to add to the makefile.
};

/// Leaves out the races that the fixes of others would remove too.
std::vector<Finding> gather_findings(const std::vector<Race>& races);

class AuditReport {
 public:
  AuditReport(const BuildOrder& order, const std::string& tree) : order_(order), tree_(tree) {}

  std::string describe(const Finding& finding) const;
  std::string describe(const UnlistedInputs& inputs) const;
  /// Empty if all recipes were traced in full.
  std::string describe_blind_spots() const;

  struct Coverage {
    std::size_t recipes_run = 0;
    std::size_t files_made = 0;
    std::size_t files_up_to_date = 0;
  };
  Coverage coverage() const;

 private:
  std::string from_top(const MakeLog& make, std::string_view name) const;
  std::string name_of(TargetRun run) const;
  std::string name_and_place_of(TargetRun run) const;
  std::string sentence_for(const Race& race) const;

  const BuildOrder& order_;
  const std::string& tree_;
};

}  // namespace mk2ninja
