// Why some part of a build is left to the executor. The passes work with these values, and only
// `--explain` turns them into sentences.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

struct FallbackReason {
  enum class Kind : std::uint8_t {
    none,

    // The recipe cannot be expanded ahead of time.
    recipe_has_effect,
    export_has_effect,
    expansion_fails,

    // The target gets a fallback edge.
    runs_make,
    double_colon_rules,
    fallback_option,
    low_resolution_time,
    is_archive_member,
    is_found_elsewhere,
    unexportable_name,
    may_get_rule_later,
    written_by_other_recipe,
    not_always_needed_with,
    first_target_out_of_date,
    same_file_as,

    // A prerequisite is made on the way to the target that needs it.
    needs_archive_member,
    needs_file_found_elsewhere,
    needs_missing_secondary_file,
    needs_intermediate_file,

    // Hazards: every goal that needs the target is handed over.
    second_expansion_has_effect,
    library_search,
    unknown_search_result,
    unlike_siblings,
    siblings_out_of_step,
    work_between_double_colon_rules,
    recipe_uses_eval,
    recipe_sets_variable,
    unstatable_learned_order,
    may_change_files,
    may_remove_state_folder,
    chain_too_long,
    pattern_changes_global,
    option_in_force,

    // This one goal is handed over.
    mostly_fallbacks,
    one_of_many_rare_targets,
    reads_goals,
    other_order_as_goal,
    other_variables_as_goal,
  };

  Kind kind = Kind::none;
  Name target;
  Name other;          ///< A second target, or a variable.
  std::string detail;  ///< A function, an option or an error message.
  bool is_needed_by_several = false;

  explicit operator bool() const { return kind != Kind::none; }
};

/// The clause that `--explain` prints, such as "it has double-colon rules".
std::string describe(const FallbackReason& reason);

/// Something about a target that Ninja could get wrong, however its edge were written. Every goal
/// that needs the target is handed over to the executor.
struct Hazard {
  const Node* node = nullptr;
  FallbackReason reason;
};
using Hazards = std::vector<Hazard>;

}  // namespace mk2ninja
