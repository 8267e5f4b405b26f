#include "fallback_reason.h"

#include <fmt/format.h>

#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {

namespace {

std::string_view sentence_for(FallbackReason::Kind kind) {
  using enum FallbackReason::Kind;
  switch (kind) {
    case none:
      break;
    case recipe_has_effect:
      return "its recipe uses {detail}";
    case export_has_effect:
      return "an exported variable uses {detail}";
    case expansion_fails:
      return "expanding its recipe fails: {detail}";

    case runs_make:
      return "its recipe runs make or Ninja";
    case double_colon_rules:
      return "it has double-colon rules";
    case fallback_option:
      return "it matches --fallback";
    case low_resolution_time:
      return "it is listed in .LOW_RESOLUTION_TIME";
    case is_archive_member:
      return "it is a member of an archive";
    case is_found_elsewhere:
      return "it was found by directory search, and moves if it is remade";
    case unexportable_name:
      return "a shell cannot export '{detail}'";
    case may_get_rule_later:
      return "it is missing and has no rule, unless an earlier recipe changes that";
    case written_by_other_recipe:
      return "an audit has seen another recipe write it";
    case not_always_needed_with:
      return "it is made along with '{other}', but not always needed with it";
    case first_target_out_of_date:
      return "$@ is whichever of its targets is out of date first";
    case same_file_as:
      return "it is the same file as '{other}'";

    case needs_archive_member:
      return "'{target}' is a member of an archive";
    case needs_file_found_elsewhere:
      return "'{target}' was found by directory search, and moves if it is remade";
    case needs_missing_secondary_file:
      return "'{target}' is a secondary file that is missing";
    case needs_intermediate_file:
      return "'{target}' is an intermediate file";

    case second_expansion_has_effect:
      return "the second expansion for '{target}' has effects or fails";
    case library_search:
      return "'{target}' is looked for after its recipe";
    case unknown_search_result:
      return "an earlier recipe may write '{target}' to a search path";
    case unlike_siblings:
      return "'{target}' and '{other}' share a recipe and little else";
    case siblings_out_of_step:
      return "only some of the files made with '{target}' are out of date";
    case work_between_double_colon_rules:
      return "the double-colon rules of '{target}' take turns with other recipes";
    case recipe_uses_eval:
      return "the recipe of '{target}' uses $(eval)";
    case recipe_sets_variable:
      return "the recipe of '{target}' sets {other} for other recipes";
    case unstatable_learned_order:
      return "'{target}' has a learned order that no edge can state";
    case may_change_files:
      return "'{target}' may change files that make looks at after it";
    case may_remove_state_folder:
      return "'{target}' may remove {state_folder} before other recipes have run";
    case chain_too_long:
      return "its chain of prerequisites is too long for Ninja";
    case pattern_changes_global:
      return "a pattern's `?=` changes who gets the global {other}";
    case option_in_force:
      return "the option {detail} is in force";

    case mostly_fallbacks:
      return "most of its edges would fall back";
    case one_of_many_rare_targets:
      return "it is among a great many that the default goals do not need";
    case reads_goals:
      return "the makefiles look at MAKECMDGOALS";
    case other_order_as_goal:
      return "'{target}' has another place in the order of this goal";
    case other_variables_as_goal:
      return "'{target}' inherits other target variables under this goal";
  }
  return "";
}

}  // namespace

std::string describe(const FallbackReason& reason) {
  const std::string sentence =
      fmt::format(fmt::runtime(sentence_for(reason.kind)), fmt::arg("target", reason.target.text()),
                  fmt::arg("other", reason.other.text()), fmt::arg("detail", reason.detail),
                  fmt::arg("state_folder", kStateFolder));
  return reason.is_needed_by_several ? sentence + ", and several targets need it" : sentence;
}

}  // namespace mk2ninja
