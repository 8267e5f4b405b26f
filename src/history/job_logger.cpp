#include "mk2ninja/history/job_logger.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/syntax/depfile.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// After a change of branch, a job may have hundreds. Those with a recipe are all kept.
constexpr std::size_t kMostNewerSources = 8;

/// Reading the other files would cost more than the answer is worth.
bool is_worth_remembering(std::string_view path, bool has_recipe) {
  if (has_recipe) return guess::is_source_file(path) || guess::is_header_file(path);
  return !guess::is_object_file(path) && !is_within(path, "/usr/include") &&
         !is_within(path, "/usr/lib");
}

/// A missing intermediate file is made because the first file above it is out of date.
const Node& file_that_needs(const Node& node) {
  const Node* above = &node;
  while (above->is_made_on_demand() && above->parent != nullptr) above = above->parent;
  return *above;
}

}  // namespace

void JobLogger::session_prepared(Session& session) {
  session_ = &session;
  logged_ = {};
  make_.goals = join(session.options.goals, " ");
  make_.slots = session.options.jobs.value_or(ninja_slots_ ? 0 : 1);
  if (!session.setup.tree.longest_first) return;
  session.builder().start_longest_first(
      [this](const Node& node) { return history_.cost_of(node.name).duration; });
}

void JobLogger::goals_began(std::span<Node* const> goals) {
  goals_.assign(goals.begin(), goals.end());
}

void JobLogger::session_ended(Session& /*session*/) {
  for (const Node* goal : std::exchange(goals_, {})) {
    if (!make_.jobs.empty()) position_of(*goal);
  }
}

std::vector<JobLogger::Input> JobLogger::inputs_of(const Node& node) const {
  std::vector<Input> inputs;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (prerequisite.order_only) continue;
    inputs.push_back(
        {EdgeRule::Input::of(prerequisite), session_->builder().times().of(*prerequisite.node)});
  }
  return inputs;
}

std::vector<JobLogger::Input> JobLogger::inputs_of(const EdgeRule& rule) const {
  std::vector<Input> inputs;
  for (const EdgeRule::Input& input : rule.inputs) {
    if (input.order_only) continue;
    const Time time = input.is_phony ? kMissing : time_of_target(host_.disk, input.path, false);
    inputs.push_back({input, time});
  }
  const std::size_t stated = inputs.size();
  for (const Name header : headers_in(rule.depfile)) {
    if (std::ranges::count(std::span(inputs).first(stated), header, &Input::path) > 0) continue;
    inputs.push_back(
        {{.path = header, .is_from_depfile = true}, host_.disk.stamp(header.c_str()).modified});
  }
  return inputs;
}

std::vector<Name> JobLogger::headers_in(Name depfile) const {
  std::vector<Name> headers;
  if (!depfile) return headers;
  const std::string text = prerequisites_of_first_rule(host_.disk.read(depfile.c_str()).text);
  for (const std::string& name : split_rough_names(text)) {
    headers.emplace_back(without_dot_slash(name));
  }
  return headers;
}

// Make's own reason would not do. It names one prerequisite, and that is FORCE if there is one.
void JobLogger::find_reason(const std::vector<Input>& inputs, Time target_time, LoggedJob& entry) {
  std::vector<Input> newer;
  for (const Input& input : inputs) {
    const std::string_view path = input.path.text();
    const bool is_removed_header = input.time == kMissing && !input.is_phony && !input.has_recipe &&
                                   (input.is_from_depfile || guess::is_header_file(path));
    if (input.time == kMissing && !is_removed_header) {
      if (!entry.forced_by) entry.forced_by = input.path;
    } else if (input.time > target_time && is_own_file(path)) {
      entry.has_new_command = true;  // It is a stamp of `--track-commands`.
    } else if (input.time > target_time || input.time == kMissing) {
      newer.push_back(input);
    }
  }
  std::ranges::stable_sort(newer, std::greater(), &Input::time);
  std::size_t sources = 0;
  for (const Input& input : newer) {
    const std::string_view path = input.path.text();
    // An object without a recipe has one in another make, or in another edge.
    if (!input.has_recipe && !guess::is_object_file(path)) {
      if (++sources > kMostNewerSources) continue;
      if (sources == 1) entry.signature = hash_bytes(path);
    }
    const bool can_compare = input.time != kMissing && is_worth_remembering(path, input.has_recipe);
    entry.newer.push_back(
        {input.path, input.time,
         can_compare && history_.same_since(input.path, input.time) <= target_time});
  }
}

LoggedJob JobLogger::describe(const Job& job) {
  LoggedJob entry{.target = job.name,
                  .has_run = true,
                  .is_edge = job.node == nullptr || job.node->is_stored(),
                  .has_new_command = job.reason.kind == RebuildReason::Kind::changed_command,
                  .decides_for_itself = job.asks_what_is_newer,
                  .time_before = job.time_before,
                  .started = job.started_at,
                  .started_on_disk = host_.disk.now(),
                  .has_sub_make = job.has_sub_make()};
  Time target_time = job.time_before;
  std::vector<Input> inputs;
  if (job.node != nullptr) {
    const Node& node = *job.node;
    for (const Node* sibling : node.siblings) entry.siblings.push_back(sibling->name);
    entry.place = node.recipe->location;
    entry.is_phony = node.marks.phony;
    if (target_time == kMissing) {
      target_time = session_->builder().freshness().time_before(file_that_needs(node));
    }
    if (!entry.is_phony) inputs = inputs_of(node);
  } else {
    const EdgeRule rule = rule_of_(job.name);
    entry.siblings = rule.siblings;
    entry.place = rule.place;
    entry.is_phony = rule.is_phony;
    if (!entry.is_phony) inputs = inputs_of(rule);
    depfile_ = rule.depfile;
    note_small_compiles(inputs, target_time);
  }
  if (entry.is_phony) entry.time_before = kMissing;
  if (target_time != kMissing) find_reason(inputs, target_time, entry);

  const bool has_own_cause =
      target_time == kMissing || !entry.newer.empty() || entry.has_new_command;
  if (entry.is_phony || !has_own_cause) return entry;
  for (const Input& input : inputs) remember_source(input.path, input.has_recipe, input.time);
  entry.signature = hash_bytes(concat(history_.directory(), "\n", job.name.text()),
                               entry.signature + (target_time == kMissing ? 1 : 0));
  return entry;
}

void JobLogger::remember_source(Name path, bool has_recipe, std::optional<Time> time) {
  if (!remembered_.insert(path) || !is_worth_remembering(path.text(), has_recipe)) return;
  if (!time) time = host_.disk.stamp(path.c_str()).modified;
  if (time != kMissing) history_.same_since(path, *time);
}

void JobLogger::remember_headers_in(Name depfile) {
  for (const Name header : headers_in(depfile)) remember_source(header, false);
}

// Only a first compile tells which headers there are.
void JobLogger::remember_headers(const Job& job) {
  if (job.node == nullptr) return remember_headers_in(depfile_);
  const auto may_write_depfile = [](const Command& command) {
    return contains(command.text, "-M");
  };
  if (std::ranges::none_of(job.recipe.commands, may_write_depfile)) return;
  for (const CompileCommand& compile : find_compile_commands(lines_of(job.recipe.commands))) {
    if (compile.directory.empty()) remember_headers_in(Name(compile.depfile));
  }
}

void JobLogger::note_small_compiles(const std::vector<Input>& inputs, Time target_time) {
  for (const Input& object : inputs) {
    if (!object.is_small_compile || object.time <= target_time) continue;
    make_.small_compiles.push_back({object.path, object.time});
    const EdgeRule rule = rule_of_(object.path);
    for (const EdgeRule::Input& source : rule.inputs) {
      remember_source(source.path, source.has_recipe);
    }
    remember_headers_in(rule.depfile);
  }
}

void JobLogger::job_started(Job& job) {
  const auto starts_process = [](const JobCommand& command) { return !command.arguments.empty(); };
  if (!history_.is_on() || job.pretence.any() ||
      std::ranges::none_of(job.commands, starts_process)) {
    return;
  }
  const LoggedJob& entry = running_[&job] = describe(job);
  job.signature = entry.signature;
  if (entry.has_sub_make) history_.pass_on(job.environment);
}

void JobLogger::process_started(const Job& job, int pid) {
  if (const auto found = running_.find(&job); found != running_.end()) {
    found->second.processes.push_back(pid);
  }
}

void JobLogger::job_ended(const Job& job) {
  auto found = running_.extract(&job);
  if (!found) return;
  LoggedJob& entry = found.mapped();
  entry.ended = job.ended_at;
  entry.has_failed = job.outcome == Outcome::failure;
  entry.is_restored = job.cache.restored > 0;
  if (!entry.is_phony) {
    entry.time_after = time_of_target(host_.disk, job.name, job.counts_link_times);
  }
  // Reuse has skipped all of it.
  if (entry.processes.empty() && !entry.is_work()) return;
  // A child starts out with our own size, and a make has that of its largest job.
  if (!entry.has_sub_make && job.peak_memory > own_peak_memory()) {
    entry.peak_memory = job.peak_memory;
  }

  remember_cost(entry);
  if (entry.time_before == kMissing && entry.has_changed_target()) remember_headers(job);
  if (job.node == nullptr) {
    add(std::move(entry));
    return;
  }
  if (!make_.jobs.empty()) entry.after = jobs_below(*job.node);
  if (last_job_ && session_->database.modes.not_parallel) entry.after.push_back(*last_job_);
  last_job_ = add(std::move(entry));
  logged_[*job.node] = {true, last_job_};
  for (const Node* sibling : job.node->siblings) logged_[*sibling] = {true, last_job_};
}

void JobLogger::remember_cost(LoggedJob& entry) {
  const JobCost before = history_.cost_of(entry.target);
  entry.decides_for_itself |= before.may_keep_target != 0 && entry.has_changed_target();
  if (entry.processes.empty() || entry.is_restored) return;
  JobCost cost{entry.duration(), entry.peak_memory, before.may_keep_target};
  if (!entry.is_phony && !entry.has_failed && !entry.has_changed_target()) cost.may_keep_target = 1;
  // Neither a job that was cut short nor a sub-make with little to do shows what it may take.
  if (entry.has_failed || entry.has_sub_make || !entry.is_work()) {
    cost.duration = std::max(cost.duration, before.duration);
    cost.peak_memory = std::max(cost.peak_memory, before.peak_memory);
  }
  if (cost != before) history_.set_cost(entry.target, cost);
}

std::vector<std::uint32_t> JobLogger::jobs_below(const Node& node) {
  LargeStack::check_room();
  std::vector<std::uint32_t> positions;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (prerequisite.node == nullptr) continue;  // An error has come while a cycle was dropped.
    if (const auto position = position_of(*prerequisite.node)) positions.push_back(*position);
  }
  sort_and_drop_repeats(positions);
  return positions;
}

// A target that has run no recipe gets an entry if a job is below it. Many may wait for it.
std::optional<std::uint32_t> JobLogger::position_of(const Node& node) {
  Logged& logged = logged_[node];
  if (std::exchange(logged.is_known, true)) return logged.position;
  if (std::vector<std::uint32_t> below = jobs_below(node); !below.empty()) {
    logged.position = add({.target = node.name,
                           .after = std::move(below),
                           .is_phony = node.marks.phony || node.recipe == nullptr});
  }
  return logged.position;
}

std::uint32_t JobLogger::add(LoggedJob entry) {
  make_.jobs.push_back(std::move(entry));
  return static_cast<std::uint32_t>(make_.jobs.size() - 1);
}

void JobLogger::build_ended() {
  // A signal has cut these short. The makes below them have their jobs to tell of.
  for (auto& [job, entry] : std::exchange(running_, {})) {
    if (entry.processes.empty()) continue;
    entry.ended = host_.clock.monotonic();
    entry.time_after = entry.time_before;
    entry.has_failed = true;
    add(std::move(entry));
  }
  if (make_.jobs.empty()) return;
  if (ninja_slots_.value_or(0) > 0) make_.slots = *ninja_slots_;
  make_.level = history_.level();
  make_.directory = history_.directory();
  if (make_.level > 0) make_.lineage = own_lineage(/*stops_at_ours=*/true);
  make_.lead_of_wall_clock = host_.clock.now() - host_.clock.monotonic();
  if (!make_.small_compiles.empty()) make_.lead_of_uptime = lead_of_uptime();
  history_.add(make_);
  make_.jobs.clear();
}

}  // namespace mk2ninja
