#include "mk2ninja/ninja/lower/report.h"

#include <fmt/format.h>

#include <set>

#include "lower.h"
#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/make/graph/node.h"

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

/// Throws make's error, with a hint if the target may be misspelled.
[[noreturn]] void fail_without_rule(const Database& database, std::string_view target) {
  throw Error({}, concat("No rule to make target '", target, "'"),
              suggest_target(database, Name(without_dot_slash(target))));
}

Node& surveyed_node(Session& session, const Analysis& analysis, std::string_view target) {
  Node* node = session.resolver.graph().find(Name(without_dot_slash(target)));
  if (node != nullptr && node->same_as != nullptr) node = node->same_as;
  if (node != nullptr && analysis.survey[*node].phase == Visit::Phase::done) return *node;
  fail_without_rule(session.database, target);
}

bool needs_executor(const Analysis& analysis, const Node& node) {
  const Decision& decision = analysis.roles[node];
  if (decision.role == Role::other_output) {
    return needs_executor(analysis, *analysis.survey[node].made_with);
  }
  const auto rule_needs_it = [&](const Prerequisite& prerequisite) {
    return needs_executor(analysis, *prerequisite.node);
  };
  if (node.has_double_colon_rules() && std::ranges::any_of(node.prerequisites, rule_needs_it)) {
    return true;
  }
  return analysis.handovers.has(node) || decision.role == Role::fallback ||
         decision.role == Role::searched_later || decision.role == Role::made_on_the_way;
}

std::string describe_role(const Analysis& analysis, const Node& node) {
  const Decision& decision = analysis.roles[node];
  const Visit& visit = analysis.survey[node];
  if (analysis.handovers.has(node)) {
    return concat("fallback, the whole goal: ", describe(analysis.handovers.of_goal[node]));
  }
  if (decision.role == Role::other_output) {
    return concat(describe_role(analysis, *visit.made_with), " (made along with '",
                  visit.made_with->name.text(), "')");
  }
  if (needs_executor(analysis, node)) {
    // A phony target with double-colon rules is an alias of theirs, and has no reason of its own.
    const FallbackReason of_its_rules{FallbackReason::Kind::double_colon_rules};
    return concat("fallback: ", describe(decision.reason ? decision.reason : of_its_rules));
  }
  if (visit.is_made_with_makefiles() && node.recipe != nullptr) {
    return "regeneration: it is brought up to date along with the makefiles";
  }
  if (decision.role == Role::source) return "source: no rule makes it";
  return decision.role == Role::alias ? "native: it has no commands of its own"
                                      : "native: its commands are known ahead of time";
}

void describe_rule(const Database& database, const Analysis& analysis, const Node& node,
                   std::string& out) {
  if (node.has_double_colon_rules()) {
    for (const Prerequisite& rule : node.prerequisites) {
      describe_rule(database, analysis, *rule.node, out);
    }
    return;
  }
  const Location line = rule_location(database, node);
  const Location recipe = node.recipe != nullptr ? node.recipe->location : Location{};
  if (line || node.recipe != nullptr) {
    out += concat("  rule: ", line ? line.str() : "built-in",
                  recipe && recipe != line ? concat(", recipe at ", recipe.str()) : "", "\n");
  }
  for (const LearnedWaits::Wait& wait : analysis.learned_waits.of_target[node]) {
    out += concat("  learned order: after ", wait.first->name.text(), ", for ", wait.file.text(),
                  "\n");
  }
  if (const Name depfile = analysis.depfiles[node]) {
    out += concat("  depfile: ", depfile.text(), "\n");
  }
  if (analysis.recipes[node].is_certain()) {
    for (const Command& command : analysis.recipes[node].recipe.commands) {
      out += concat("  command: ", command.text, "\n");
    }
    return;
  }
  for (std::string_view text = node.recipe->text; !text.empty();) {
    out += concat("  command: ", take_line(text), "\n");
  }
}

void explain(const Database& database, const Analysis& analysis, const Node& node,
             std::string& out) {
  out += concat(node.name.text(), ": ", describe_role(analysis, node), "\n");
  describe_rule(database, analysis, node, out);
}

/// The targets of sub-makes are not in our graph.
std::string order_in_sub_makes(const std::string& state_folder) {
  const std::string path = order_file_in(state_folder);
  std::string out;
  for (const SavedPair& pair : parse_order(path, read_file(path))) {
    if (pair.directory == ".") continue;
    out += concat("In ", pair.directory, ": ", pair.then, " has a learned order: after ",
                  pair.first, ", for ", pair.file, "\n");
  }
  return out;
}

std::string dot_quote(Name name) {
  return concat("\"", replace_all(replace_all(name.text(), "\\", "\\\\"), "\"", "\\\""), "\"");
}

std::string_view style_of(const Prerequisite& prerequisite) {
  if (prerequisite.depfile) return "dotted";
  return prerequisite.order_only ? "dashed" : "solid";
}

void draw(const Analysis& analysis, const Node& node, NodeSet& drawn, std::string& out) {
  if (!drawn.insert(node)) return;
  const bool falls_back = needs_executor(analysis, node);
  if (!node.is_double_colon_rule()) {
    const std::string_view shape =
        node.marks.phony ? "ellipse" : (analysis.roles[node].role == Role::source ? "note" : "box");
    out += concat("  ", dot_quote(node.name), " [shape=", shape,
                  falls_back ? ", color=red, xlabel=fallback" : "", "];\n");
  }
  std::set<const Node*> linked;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (!prerequisite.node->is_double_colon_rule() && linked.insert(prerequisite.node).second) {
      out += concat("  ", dot_quote(prerequisite.node->name), " -> ", dot_quote(node.name),
                    " [style=", style_of(prerequisite), falls_back ? ", color=red" : "", "];\n");
    }
  }
  for (const LearnedWaits::Wait& wait : analysis.learned_waits.of_target[node]) {
    out += concat("  ", dot_quote(wait.first->name), " -> ", dot_quote(node.name),
                  " [style=dashed, color=blue, label=learned];\n");
  }
  for (const Prerequisite& prerequisite : node.prerequisites) {
    draw(analysis, *prerequisite.node, drawn, out);
  }
}

}  // namespace

std::string describe(const FallbackReason& reason) {
  const std::string sentence =
      fmt::format(fmt::runtime(sentence_for(reason.kind)), fmt::arg("target", reason.target.text()),
                  fmt::arg("other", reason.other.text()), fmt::arg("detail", reason.detail),
                  fmt::arg("state_folder", kStateFolder));
  return reason.is_needed_by_several ? sentence + ", and several targets need it" : sentence;
}

std::string explain_targets(Session& session, const Analysis& analysis, std::string_view target) {
  std::string out;
  if (!target.empty()) {
    explain(session.database, analysis, surveyed_node(session, analysis, target), out);
    return out;
  }
  if (const FallbackReason& reason = analysis.handovers.of_default_goals) {
    out += concat("The default goal is one fallback edge: ", describe(reason), "\n");
  }
  for (const Node* node : analysis.survey.order) {
    if (!node->is_double_colon_rule() &&
        (node->recipe != nullptr || needs_executor(analysis, *node))) {
      explain(session.database, analysis, *node, out);
    }
  }
  return out + order_in_sub_makes(session.setup.tree.state_folder);
}

std::string draw_graph(Session& session, const Analysis& analysis, std::string_view target) {
  std::string out = "digraph build {\n  rankdir=LR;\n";
  NodeSet drawn;
  for (const Node* goal : target.empty() ? analysis.survey.default_goals()
                                         : std::vector{&surveyed_node(session, analysis, target)}) {
    draw(analysis, *goal, drawn, out);
  }
  return out + "}\n";
}

void check_first_goal(const Session& session, const Analysis& analysis) {
  const Node& goal = *analysis.survey.default_goals().front();
  if (analysis.roles[goal].role == Role::searched_later && !goal.marks.target) {
    fail_without_rule(session.database, goal.name.text());
  }
}

std::string count_edges(const Plan& plan) {
  std::size_t native = 0;
  std::size_t fallback = 0;
  for (const Edge& edge : plan.edges) {
    if (!edge.is_phony()) ++(edge.call ? fallback : native);
  }
  return concat(counted(native, "native edge"), ", ", counted(fallback, "fallback edge"));
}

}  // namespace mk2ninja
