#include "mk2ninja/exec/remaker.h"

#include <algorithm>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/archive.h"

namespace mk2ninja {

namespace {

/// Exporting the variables may run `$(shell)` calls, so it is left out if no process will start.
bool needs_environment(const Job& job) {
  const auto runs = [&job](const Command& command) {
    return command.recursive || (!job.pretence().any() && command.text != ":");
  };
  return std::any_of(job.recipe.commands.begin(), job.recipe.commands.end(), runs);
}

}  // namespace

void Remaker::start(Node& node, Goal& goal) {
  Job job{.node = &node, .goal = &goal};
  if (goal.pretence.touch && !has_recursive_line(*node.recipe)) {
    job.recipe.all_recursive = false;
    return conclude(job, Outcome::success);
  }
  job.output = runtime_.sync.hold();
  runtime_.audit.begin_recipe(node);
  try {
    expand(job);
  } catch (const Error&) {
    runtime_.sync.flush(job.output, runtime_.console);
    throw;
  }
  if (job.recipe.commands.empty()) {
    runtime_.sync.flush(job.output, runtime_.console);
    compiles_.add_idle(node);
    return conclude(job, Outcome::success);
  }
  compiles_.add_job(job);
  if (runtime_.before_recipe && !job.pretence().any()) {
    runtime_.before_recipe(node, job.recipe, job.environment);
  }
  note_targets(job);
  // Finding out takes a walk over all prerequisites, and only these two ask.
  if (runtime_.reuse.is_on() || runtime_.display.is_on()) {
    job.is_forced = freshness_.is_forced(node);
  }
  jobs_.run(std::move(job));
}

void Remaker::expand(Job& job) {
  Node& node = *job.node;
  const ScopedValue capture(runtime_.console.capture(), job.output.capture());
  Automatics automatics(evaluator_, node, [&](const Prerequisite& prerequisite) {
    return freshness_.is_newer(node, prerequisite, *job.goal);
  });
  const InRecipe in_recipe(evaluator_, resolver_.scopes().of(node), automatics);
  evaluator_.context.uses = runtime_.audit.variable_uses();
  job.recipe = expand_recipe(evaluator_, *node.recipe);
  if (automatics.used_any_of(node.prerequisites.empty() ? "<^+?" : "^+?")) {
    runtime_.audit.note_use_of_prerequisites();
  }
  trace_.give_reason(node, freshness_.time_before(node) == kMissing);
  if (needs_environment(job)) job.environment = exported_variables(evaluator_);
}

void Remaker::note_targets(Job& job) {
  const Node& node = *job.node;
  // An earlier double-colon rule may have changed the file since the build came to it.
  job.targets.push_back({&node, node.is_double_colon_rule() ? times_.on_disk(node.name)
                                                            : freshness_.time_before(node)});
  for (const Node* sibling : node.siblings) {
    job.targets.push_back({sibling, times_.on_disk(sibling->name)});
  }
}

void Remaker::job_ended(const Job& job, Outcome outcome) {
  if (outcome == Outcome::failure) suspect_race(job);
  conclude(job, outcome);
  if (runtime_.reuse.is_on()) {
    const bool runs_every_time = job.is_forced || times_.of(*job.node) == job.time_before();
    job.first_runs.recipe_ended(runtime_.reuse, runs_every_time);
  }
  if (outcome == Outcome::success) warn_of_missing_siblings(job);
}

void Remaker::conclude(const Job& job, Outcome outcome) {
  Node& node = *job.node;
  runtime_.audit.end_recipe();
  // Recursive lines run even under -n, so a recipe that has no others has really run.
  const bool pretended = job.pretence().any() && !job.recipe.all_recursive;
  if (pretended && job.pretence().touch && outcome == Outcome::success && !node.marks.phony) {
    outcome = touch(job);
  }
  if (outcome == Outcome::success && !pretended) resolver_.look_again_for_library(node);
  const auto conclude_target = [&](Node& target) {
    freshness_.note_remade(target);
    if (pretended && !target.marks.phony) {
      times_.set(target, kNewest);
    } else {
      times_.forget(target);
    }
    if (freshness_.time_before(target) == kMissing) intermediates_.note_made(target);
    listener_.target_remade(target, node, outcome);
  };
  conclude_target(node);
  for (Node* sibling : node.siblings) conclude_target(*sibling);
}

Outcome Remaker::touch(const Job& job) {
  const std::string name = job.node->name.str();
  job.goal->note_command();
  if (!is_silent_run(evaluator_)) runtime_.console.print(concat("touch ", name));
  if (job.pretence().just_print) return Outcome::success;
  runtime_.observer.disk_changes();
  std::string complaint;
  if (const auto member = as_archive_member(name)) {
    complaint = touch_member(*member);
  } else if (const int error = runtime_.host.disk.touch(name)) {
    complaint = concat("touch: open: ", name, ": ", error_text(error));
  }
  if (!complaint.empty()) runtime_.console.warn(complaint);
  return complaint.empty() ? Outcome::success : Outcome::failure;
}

void Remaker::suspect_race(const Job& job) {
  if (job.goal->is_optional() || !runtime_.runs_beside_others()) return;
  // The job's targets, and those that wait for it, are missing for a good reason.
  Strings own;
  for (const Job::Target& target : job.targets) own.push_back(target.node->name.str());
  for (const Node* above = job.node->parent; above != nullptr; above = above->parent) {
    own.push_back(above->name.str());
  }
  runtime_.race_hint.suspect(job.current_command().text, own);
}

// A pattern rule with several targets promises to make them all.
void Remaker::warn_of_missing_siblings(const Job& job) {
  const Node& node = *job.node;
  if (node.siblings.empty() || node.is_grouped() || job.pretence().any()) return;
  if (times_.on_disk(node.name) == job.time_before()) return;
  for (const Node* sibling : node.siblings) {
    if (sibling->marks.phony || times_.on_disk(sibling->name) != kMissing) continue;
    runtime_.console.warn(
        node.recipe->location,
        concat("warning: pattern recipe did not update peer target '", sibling->name.text(), "'."));
  }
}

}  // namespace mk2ninja
