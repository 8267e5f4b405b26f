// What the builder does with a target that is out of date.
#include <cerrno>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/exec/builder.h"
#include "mk2ninja/exec/removal_order.h"
#include "mk2ninja/graph/suggestion.h"
#include "mk2ninja/host/archive.h"

namespace mk2ninja {

void Builder::remake(Node& node) {
  if (!node.has_double_colon_rules()) explain(node, "Must remake target '", "'.");
  states_[node].phase = Phase::running;
  if (node.path != node.name) {
    // A file that directory search found is remade here, not there.
    node.path = node.name;
    times_.forget(node);
  }
  if (node.recipe == nullptr) return remake_without_recipe(node);
  for (Node* sibling : node.siblings) {
    State& state = states_[*sibling];
    if (state.phase == Phase::running) continue;
    if (state.phase == Phase::unvisited) state.time_before = times_.on_disk(sibling->name);
    if (state.goal == nullptr) state.goal = states_[node].goal;
    state.phase = Phase::running;
    turns_.note(*sibling, Turns::Stage::admitted);
    sibling->advance_to(Node::Stage::located);
  }
  const bool only_touches = states_[node].goal->pretence.touch && !has_recursive_line(*node.recipe);
  if (only_touches) return recipe_ended(node, Outcome::success);
  start_recipe(node);
}

void Builder::remake_without_recipe(Node& node) {
  State& state = states_[node];
  if (node.has_double_colon_rules()) {
    Time newest = kMissing;
    for (const Link& link : node.links) newest = std::max(newest, times_.of(*link.node));
    times_.set(node, newest);
  } else if (!node.marks.target) {
    if (!state.goal->is_optional()) complain(node, node.parent, *state.goal);
    return finish(node, Outcome::failure);
  }
  state.remade = true;
  explain(node, "Successfully remade target file '", "'.");
  finish(node, Outcome::success);
}

void Builder::start_recipe(Node& node) {
  State& state = states_[node];
  Job job{.node = &node,
          .pretence = state.goal->pretence,
          .optional = state.goal->is_optional(),
          .output = runtime_.sync.hold()};
  runtime_.audit.begin_recipe(node);
  try {
    const ScopedValue capture(console_.capture(), job.output.capture());
    Automatics automatics(evaluator_, node, [&](const Link& link) { return is_newer(node, link); });
    const InRecipe in_recipe(evaluator_, resolver_.scopes().of(node), automatics);
    job.recipe = expand_recipe(evaluator_, *node.recipe);
    state.all_recursive = job.recipe.all_recursive;
    if (automatics.used_any_of(node.links.empty() ? "<^+?" : "^+?")) {
      runtime_.audit.note_use_of_prerequisites();
    }
    if (debug_.why) trace(node);
    const auto runs = [&job](const Command& command) {
      return command.recursive || (!job.pretence.any() && command.text != ":");
    };
    if (std::any_of(job.recipe.commands.begin(), job.recipe.commands.end(), runs)) {
      job.environment = exported_variables(evaluator_);
    }
  } catch (const Error&) {
    runtime_.sync.flush(job.output, console_);
    throw;
  }
  if (job.recipe.commands.empty()) {
    runtime_.sync.flush(job.output, console_);
    if (!runtime_.tree.compile_database.empty()) record_idle_compiles(node);
    return recipe_ended(node, Outcome::success);
  }
  if (!runtime_.tree.compile_database.empty()) record_compiles(job);
  job.targets.emplace_back(
      &node, node.is_double_colon_rule() ? times_.on_disk(node.name) : state.time_before);
  for (const Node* sibling : node.siblings) {
    job.targets.emplace_back(sibling, times_.on_disk(sibling->name));
  }
  job.is_forced = is_forced(node);
  runner_.run(std::move(job));
}

bool Builder::is_forced(const Node& node) {
  const Time time = states_[node].time_before;
  const auto is_newer_file = [&](const Link& link) {
    return !link.order_only && times_.of(*link.node) > time;
  };
  return node.marks.phony ||
         (time != kMissing && std::none_of(node.links.begin(), node.links.end(), is_newer_file));
}

bool Builder::is_newer(const Node& node, const Link& link) {
  const State& state = states_[node];
  const State& input = states_[*link.node];
  const Time time = times_.of(*link.node);
  if (state.time_before != kMissing) {
    for (const Name path : {node.path, link.node->path}) runtime_.reuse.journal.note_compared(path);
  }
  const bool changed = input.remade && (time != input.time_before || time == kMissing);
  return state.goal->always_make || state.time_before == kMissing || changed || time == kMissing ||
         time > time_as_target(node);
}

void Builder::trace(Node& node) {
  std::string reasons;

  if (node.marks.phony || states_[node].time_before == kMissing) {
    reasons = node.marks.phony ? "target is .PHONY" : "target does not exist";
  } else {
    evaluator_.expand_variable(Name("?"), reasons);
  }
  const Location location = node.recipe->location;
  console_.print(concat(location ? location.str() : "<builtin>", ": update target '",
                        node.name.text(),
                        "' due to: ", reasons.empty() ? "unknown reasons" : reasons));
}

bool Builder::runs_beside_others() const {
  return !runtime_.audit.is_on() && (!runtime_.slots.is_serial() || runtime_.is_made_by_some_edge);
}

void Builder::job_ended(const Job& job, Outcome outcome) {
  Node& node = *job.node;
  if (outcome == Outcome::failure && !job.optional && runs_beside_others()) {
    Strings own;
    for (const auto& [target, time] : job.targets) own.push_back(target->name.str());
    for (const Node* above = node.parent; above != nullptr; above = above->parent) {
      own.push_back(above->name.str());
    }
    runtime_.race_hint.suspect(job.recipe.commands[job.next - 1].text, own);
  }
  recipe_ended(node, outcome);
  if (runtime_.reuse.is_on()) {
    job.first_runs.recipe_ended(runtime_.reuse,
                                job.is_forced || times_.of(node) == job.targets.front().second);
  }
  if (node.is_grouped() || job.pretence.any() || outcome != Outcome::success ||
      node.siblings.empty()) {
    return;
  }
  if (times_.on_disk(node.name) == job.targets.front().second) return;
  for (const Node* sibling : node.siblings) {
    if (sibling->marks.phony || times_.on_disk(sibling->name) != kMissing) continue;
    console_.warn(
        node.recipe->location,
        concat("warning: pattern recipe did not update peer target '", sibling->name.text(), "'."));
  }
}

void Builder::recipe_ended(Node& node, Outcome outcome) {
  runtime_.audit.end_recipe();
  const Pretence pretence = states_[node].goal->pretence;
  const bool pretended = pretence.any() && !states_[node].all_recursive;
  if (pretended && pretence.touch && outcome == Outcome::success && !node.marks.phony) {
    outcome = touch(node);
  }
  if (outcome == Outcome::success) explain(node, "Successfully remade target file '", "'.");
  if (outcome == Outcome::success && !pretended) resolver_.look_again_for_library(node);
  const auto conclude = [&](Node& target) {
    State& state = states_[target];
    state.remade = true;
    if (pretended && !target.marks.phony) {
      times_.set(target, kNewest);
    } else {
      times_.forget(target);
    }
    if (state.time_before == kMissing) made_intermediates_.push_back(&target);
    // A sibling fails with the goal that ran the recipe, not with its own.
    const ScopedValue goal(state.goal, states_[node].goal);
    finish(target, outcome);
    if (&target != &node) state.failed_quietly = false;
  };
  conclude(node);
  for (Node* sibling : node.siblings) conclude(*sibling);
}

Outcome Builder::touch(const Node& node) {
  Goal& goal = *states_[node].goal;
  goal.ran_commands = true;
  if (!evaluator_.options.silent.is_on() && !evaluator_.database.modes.silent) {
    console_.print(concat("touch ", node.name.text()));
  }
  if (goal.pretence.just_print) return Outcome::success;
  runtime_.observer.disk_changes();
  std::string complaint;
  if (const auto member = as_archive_member(node.name.text())) {
    complaint = touch_member(*member);
  } else if (const int error = touch_file(node.name.str())) {
    complaint = concat("touch: open: ", node.name.text(), ": ", error_text(error));
  }
  if (!complaint.empty()) console_.warn(complaint);
  return complaint.empty() ? Outcome::success : Outcome::failure;
}

void Builder::complain(Node& node, const Node* parent, Goal& goal) {
  states_[node].failed_quietly = false;
  for (const Link& link : node.links) {
    if (states_[*link.node].failed_quietly) return complain(*link.node, &node, goal);
  }
  blame_makefile(goal);
  if (runs_beside_others() && node.recipe == nullptr) {
    runtime_.race_hint.suspect_file(node.name.str());
  }
  const std::string message =
      concat("No rule to make target '", node.name.text(), "'",
             parent != nullptr ? concat(", needed by '", parent->name.text(), "'") : "");
  if (!evaluator_.options.keep_going.is_on()) {
    throw Error({}, message, suggest_target(evaluator_.database, node.name));
  }
  console_.warn(concat("*** ", message, "."));
}

void Builder::blame_makefile(Goal& goal) {
  const Makefile* makefile = goal.makefile;
  if (makefile == nullptr || makefile->error == 0 || !makefile->included_at ||
      std::exchange(goal.blamed, true)) {
    return;
  }
  console_.warn(makefile->included_at,
                concat(makefile->name.text(), ": ", error_text(makefile->error)));
}

void Builder::remove_intermediates(bool after_signal) {
  const MakeOptions& options = evaluator_.options;
  if (options.question || options.touch || (after_signal && options.just_print)) return;
  std::vector<Node*> made = std::exchange(made_intermediates_, {});
  std::erase_if(made, [&options](const Node* node) {
    const Marks marks = node->marks;
    return !marks.intermediate || marks.secondary || marks.precious || marks.not_intermediate ||
           has(options.goals, node->name.text());
  });
  if (made.size() > 1) sort_as_make_removes(made, resolver_.graph().count_names());
  std::string removed;
  for (const Node* each : made) {
    const Node& node = *each;
    const int error = options.just_print ? 0 : remove_file(node.name.str());
    if (error == ENOENT) continue;
    if (after_signal) {
      console_.warn(concat("*** Deleting intermediate file '", node.name.text(), "'"));
    }
    if (error != 0) console_.warn(concat("unlink: ", node.name.text(), ": ", error_text(error)));
    removed += concat(" ", node.name.text());
  }
  if (removed.empty()) return;
  runtime_.observer.disk_changes();
  const bool echoes = !runtime_.display.is_on() || runtime_.display.style().shows_commands;
  if (echoes && !after_signal && !options.silent.is_on() && !evaluator_.database.modes.silent) {
    console_.print("rm" + removed);
  }
}

void Builder::record_compiles(const Job& job) {
  if (!job.pretence.any()) return lister_.add_running(job.recipe, job.environment);
  RecipePreview preview(evaluator_, resolver_, *job.node);
  const auto exported = [&preview] { return preview.exported(); };
  lister_.add(job.recipe, exported, false);
}

void Builder::record_idle_compiles(Node& node) {
  const auto is_source = [](const Link& link) { return is_source_file(link.node->name.text()); };
  if (node.recipe == nullptr || std::none_of(node.links.begin(), node.links.end(), is_source)) {
    return;
  }
  RecipePreview preview(evaluator_, resolver_, node);
  lister_.add(preview);
}

}  // namespace mk2ninja
