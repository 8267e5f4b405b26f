#include "mk2ninja/exec/remaker.h"

#include <bit>
#include <cerrno>

#include "mk2ninja/base/scoped.h"

namespace mk2ninja {
namespace {

// The hash is a form of Bob Jenkins's lookup3: three words take in twelve bytes at a time.
using HashState = std::array<std::uint32_t, 3>;

void mix(HashState& words) {
  std::size_t at = 0;
  for (const int bits : {4, 6, 8, 16, 19, 4}) {
    std::uint32_t& previous = words[(at + 2) % 3];
    words[at] = (words[at] - previous) ^ std::rotl(previous, bits);
    at = (at + 1) % 3;
    previous += words[at];
  }
}

void finish(HashState& words) {
  std::size_t at = 1;
  for (const int bits : {14, 11, 25, 16, 4, 14, 24}) {
    const std::uint32_t previous = words[at];
    at = (at + 1) % 3;
    words[at] = (words[at] ^ previous) - std::rotl(previous, bits);
  }
}

std::uint32_t hash_of(std::string_view name) {
  constexpr std::uint32_t kStart = 0xdeadbeef;
  HashState words{kStart, kStart, kStart};
  for (std::size_t at = 0; at < name.size(); ++at) {
    words[at / 4 % 3] += std::uint32_t{static_cast<unsigned char>(name[at])} << (at % 4 * 8);
    if (at % 12 == 11) mix(words);
  }
  finish(words);
  return words[2] + static_cast<std::uint32_t>(name.size() / 4 * 4);
}

/// Make lists the intermediate files that it removes in the order of its hash table of file names.
/// `known_files` is about how many names that table holds, which decides its size.
void sort_as_make_removes(std::vector<Node*>& files, std::size_t known_files) {
  std::size_t slots = 1024;
  while (known_files > slots - slots / 16) slots *= 2;
  // Of two names with one slot, the later goes on to the next free one.
  const auto place_of = [slots](const Node* file) {
    return std::pair(hash_of(file->name.text()) % slots, file->name.id());
  };
  std::ranges::sort(files, [&](const Node* a, const Node* b) { return place_of(a) < place_of(b); });
}

/// Exporting the variables may run `$(shell)` calls, so it is left out if no process will start.
bool needs_environment(const Job& job) {
  const auto runs = [&job](const Command& command) {
    return command.recursive || (!job.pretence.any() && command.text != ":");
  };
  return std::ranges::any_of(job.recipe.commands, runs);
}

}  // namespace

std::vector<Node*> Intermediates::take_removable() {
  std::vector<Node*> files = std::exchange(made_, {});
  std::erase_if(files, [this](const Node* node) {
    const Marks marks = node->marks;
    return !marks.intermediate || marks.secondary || marks.precious || marks.not_intermediate ||
           has(evaluator_.options.goals, node->name.text());
  });
  if (files.size() > 1) sort_as_make_removes(files, graph_.count_names());
  return files;
}

void Intermediates::remove(Occasion occasion) {
  const MakeOptions& options = evaluator_.options;
  const bool after_signal = occasion == Occasion::signal;
  if (options.question || options.touch || (after_signal && options.just_print)) return;

  std::string removed;
  for (const Node* node : take_removable()) {
    const std::string name = node->name.str();
    const int error = options.just_print ? 0 : disk_.remove(name);
    if (error == ENOENT) continue;
    if (after_signal) console_.warn(concat("*** Deleting intermediate file '", name, "'"));
    if (error != 0) console_.warn(concat("unlink: ", name, ": ", error_text(error)));
    removed += concat(" ", name);
  }
  if (removed.empty()) return;
  evaluator_.observer.disk_changes();
  if (!after_signal && console_.shows_commands() && !is_silent_run(evaluator_)) {
    console_.print("rm" + removed);
  }
}

void Remaker::start(Node& node, Goal& goal, RebuildReason reason) {
  auto job = std::make_unique<Job>(Job{.name = node.name,
                                       .reason = reason,
                                       .pretence = goal.pretence,
                                       .output = std::make_unique<JobOutput>(context_.console),
                                       .node = &node});
  if (goal.pretence.touch && !has_recursive_line(*node.recipe)) {
    job->recipe.all_recursive = false;
    return conclude(*job, goal);
  }
  context_.events.tell(&BuildListener::job_created, *job);
  try {
    expand(*job, goal);
  } catch (const Error&) {
    job->output->finish(false);
    throw;
  }
  if (job->recipe.commands.empty()) {
    job->output->finish(false);
    context_.events.tell(&BuildListener::job_ended, *job);
    return conclude(*job, goal);
  }
  add_commands(*job);
  add_failure_rules(*job, goal);
  // Finding out takes a walk over all prerequisites, and only reuse and a status line ask.
  if (context_.reuse.is_on() || context_.console.is_brief()) {
    job->is_forced = freshness_.is_forced(node);
  }
  job->on_end = [this, &goal](const Job& ended) {
    if (ended.has_run_command) goal.note_command();
    conclude(ended, goal);
    if (ended.outcome == Outcome::success) warn_of_missing_siblings(ended);
  };
  jobs_.run(std::move(job), evaluator_.options.max_load);
}

void Remaker::expand(Job& job, const Goal& goal) {
  Node& node = *job.node;
  const ScopedValue capture(context_.console.capture(), job.output->capture());
  Automatics automatics(evaluator_, node, [&](const Prerequisite& prerequisite) {
    return freshness_.is_newer(node, prerequisite, goal);
  });
  const InRecipe in_recipe(evaluator_, resolver_.scopes().of(node), automatics);
  evaluator_.context.uses = job.variable_uses;
  job.recipe = expand_recipe(evaluator_, *node.recipe);
  job.lists_prerequisites = automatics.used_any_of(node.prerequisites.empty() ? "<^+?" : "^+?");
  job.asks_what_is_newer = automatics.used_any_of("?");
  context_.events.tell(&BuildListener::recipe_expanded, job);
  if (needs_environment(job)) job.environment = exported_variables(evaluator_);
}

void Remaker::add_commands(Job& job) const {
  const Shell& shell = job.recipe.shell;
  job.echoes_all = job.pretence.just_print || debug_topics(evaluator_.options).print;
  for (const Command& command : job.recipe.commands) {
    // Make does not start a shell for a lone `:`.
    const bool starts = (command.recursive || !job.pretence.any()) &&
                        !(command.text == ":" && shell.is_bourne_like());
    job.commands.push_back(
        {starts ? arguments_of(command, shell, evaluator_.database.modes) : Strings(),
         may_fail(command, *job.node, evaluator_), command.location.str_or_builtin(),
         is_silent(command, *job.node, evaluator_), &command});
  }
}

void Remaker::add_failure_rules(Job& job, Goal& goal) {
  const Node& node = *job.node;
  const MakeOptions& options = evaluator_.options;
  // An earlier double-colon rule may have changed the file since the build came to it.
  job.time_before =
      node.is_double_colon_rule() ? times_.on_disk(node.name) : freshness_.time_before(node);
  job.counts_link_times = options.check_symlink_times;
  if (node.may_be_deleted()) job.deletable.push_back({node.name, job.time_before});
  for (const Node* sibling : node.siblings) {
    const Time time = times_.on_disk(sibling->name);
    if (sibling->may_be_deleted()) job.deletable.push_back({sibling->name, time});
  }
  job.deletes_on_error = evaluator_.database.modes.delete_on_error;
  job.reports_errors = !goal.is_optional();
  job.reports_ignored_errors = !is_silent_run(evaluator_);
  if (!options.shuffle.empty()) job.error_suffix = concat(" shuffle=", options.shuffle);
  job.before_error = [this, &goal] { blame_makefile(goal, context_.console); };
}

void Remaker::conclude(const Job& job, Goal& goal) {
  Node& node = *job.node;
  Outcome outcome = job.outcome;
  // Recursive lines run even under -n, so a recipe that has no others has really run.
  const bool pretended = job.pretence.any() && !job.recipe.all_recursive;
  if (pretended && job.pretence.touch && outcome == Outcome::success && !node.marks.phony) {
    outcome = touch(job, goal);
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
    on_remade_(target, node, outcome);
  };
  conclude_target(node);
  for (Node* sibling : node.siblings) conclude_target(*sibling);
}

Outcome Remaker::touch(const Job& job, Goal& goal) {
  const std::string name = job.name.str();
  goal.note_command();
  if (!is_silent_run(evaluator_)) context_.console.print(concat("touch ", name));
  if (job.pretence.just_print) return Outcome::success;
  context_.observer.disk_changes();
  std::string complaint;
  if (const auto member = as_archive_member(name)) {
    complaint = touch_member(*member);
  } else if (const int error = context_.host.disk.touch(name)) {
    complaint = concat("touch: open: ", name, ": ", error_text(error));
  }
  if (!complaint.empty()) context_.console.warn(complaint);
  return complaint.empty() ? Outcome::success : Outcome::failure;
}

// A pattern rule with several targets promises to make them all.
void Remaker::warn_of_missing_siblings(const Job& job) {
  const Node& node = *job.node;
  if (node.siblings.empty() || node.is_grouped() || job.pretence.any()) return;
  if (times_.on_disk(node.name) == job.time_before) return;
  for (const Node* sibling : node.siblings) {
    if (sibling->marks.phony || times_.on_disk(sibling->name) != kMissing) continue;
    context_.console.warn(
        node.recipe->location,
        concat("warning: pattern recipe did not update peer target '", sibling->name.text(), "'."));
  }
}

}  // namespace mk2ninja
