#include "translated_tree.h"

#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/saved_call.h"

namespace mk2ninja {

std::string why_unusable(const std::string& path, std::string_view otherwise) {
  const int error = read_file(path).error;
  return is_denied(error) ? concat("cannot read ", path, ": ", error_text(error))
                          : std::string(otherwise);
}

TranslatedTree::TranslatedTree(Program& program, const EdgeOrigin& origin,
                               const std::optional<Strings>& arguments)
    : program_(program),
      layout_(origin.manifest),
      settings_id_(origin.settings_id),
      live_(program.runtime.environment) {
  Runtime& runtime = program.runtime;
  LoadedSettings loaded = load_settings(layout_, settings_id_, arguments, live_);
  settings_ = std::move(loaded.settings);
  settings_were_lost_ = loaded.were_lost;
  // Ninja itself may be running under a jobserver.
  MakeOptions outer;
  parse_options(split_flags(runtime.environment.get("MAKEFLAGS")), OptionSource::environment,
                outer);
  settings_.restore_environment(runtime.environment);
  program.command_line = parse_command_line(settings_.arguments, Environment(), false);
  jobs_ = program.enter_tree();
  allow_reuse_for("");
  runtime.goals_take_turns = ninja_ && ninja_->call.goals_take_turns();
  if (!ninja_ || !ninja_->call.jobs) runtime.slots.join(outer.jobserver_auth);
}

EnvironmentNews TranslatedTree::environment_news() const {
  std::optional<NameList> variables;
  const auto is_mentioned = [&](std::string_view name) {
    if (is_open() && !variables) variables = stored_variables(reader());
    return variables && variables->has(name);
  };
  return compare_environment(settings_, program_.command_line.make.assignments, live_,
                             is_mentioned);
}

bool TranslatedTree::apply_new_variables() {
  const Strings names = new_variables();
  for (const std::string& name : names) program_.runtime.environment.set(name, live_.get(name));
  return !names.empty();
}

std::string TranslatedTree::open() {
  if (is_open()) return "";
  if (settings_were_lost_) return concat(layout_.folder(), " is incomplete");
  const auto file = std::make_shared<MappedFile>(layout_.snapshot());
  program_.retained.push_back(file);
  std::shared_ptr<RecordReader> reader;
  try {
    reader = std::make_shared<RecordReader>(file->bytes(), program_identity());
    info_ = stored_info(*reader);
  } catch (const Damaged&) {
    return why_unusable(layout_.snapshot(),
                        "the snapshot is missing, damaged or from another version of mk2ninja");
  }
  allow_reuse_for(info_.default_goal);
  if (info_.directory != program_.runtime.invocation.directory) return "the tree has moved";
  if (info_.program != program_path()) return "mk2ninja has moved";
  program_.retained.push_back(reader_ = reader);
  return "";
}

bool TranslatedTree::hands_over_goal() const {
  const Strings asked = goals();
  if (asked.size() != 1) return false;
  const std::vector<Name> handed_over = stored_goal_lists(reader()).handed_over;
  return has(handed_over, Name::find(asked.front()));
}

std::optional<std::string> TranslatedTree::unknown_goal() const {
  if (!is_open() || goals().empty()) return std::nullopt;
  const NameList targets = stored_targets(reader());
  for (const std::string& goal : goals()) {
    // `x.c^` is Ninja's own way to name what is made from a file.
    if (!targets.has(goal) && !layout_.is_internal(goal) && !goal.ends_with('^')) return goal;
  }
  return std::nullopt;
}

void TranslatedTree::start_display(Display::Place place) {
  const Strings given = ninja_ ? ninja_->call.assignments : Strings{};
  const Strings added = new_variables();
  for (const std::string_view name : {"V", "VERBOSE"}) {
    // It may be that only a sub-make reads the variable.
    const bool is_new = has(added, name) || settings_.was_unset(name);
    if (has(given, concat(name, "=1")) || (is_new && live_.get(name) == "1")) return;
  }
  program_.runtime.display.start(
      place, {.shows_commands = ninja_ && ninja_->call.is_verbose,
              .has_named_goals = ninja_ && !ninja_->call.asks_for_default(info_.default_goal),
              .hides_status = ninja_ && ninja_->call.is_quiet});
}

void TranslatedTree::allow_reuse_for(const std::string& default_goal) {
  const bool is_default = ninja_ && ninja_->call.asks_for_default(default_goal);
  program_.runtime.reuse.set_ban(is_default ? Reason::none : Reason::not_default_goals);
}

bool TranslatedTree::replay_or_begin(std::optional<MakeCall>& call, Strings words) {
  Runtime& runtime = program_.runtime;
  if (runtime.reuse.ban() != Reason::none) return false;
  const std::string label = words.back().empty() ? "make" : words.back();
  words.insert(words.end(),
               {layout_.manifest(), settings_id_, join(goals(), " "), std::to_string(job_budget()),
                ninja_->call.keeps_going ? "-k" : "", runtime.slots.is_serial() ? "" : "jobserver",
                runtime.display.describe()});
  if (call.emplace(runtime.reuse, runtime.observer, label, words, runtime.environment)
          .replay_or_begin(true)) {
    return true;
  }
  runtime.reuse.journal.note_state_file(layout_.snapshot());
  return false;
}

int TranslatedTree::job_budget() const {
  return (ninja_ && ninja_->call.jobs ? ninja_->call.jobs : jobs_).value_or(core_count());
}

void TranslatedTree::announce_regeneration(std::string_view reason) const {
  program_.runtime.console.message(concat("regenerating ", layout_.manifest(), ": ", reason));
}

Verdict TranslatedTree::translate_again(Replay replay, Translation::OldParts old_parts) {
  Runtime& runtime = program_.runtime;
  refuse_foreign_manifest(layout_.manifest());
  runtime.observer.disk_changes();
  runtime.observer.set_replay(std::move(replay));
  const auto translation = std::make_shared<Translation>(
      runtime, program_.session, program_.command_line.translation, settings_, job_budget());
  program_.retained.push_back(translation);
  settings_were_lost_ = false;
  reader_ = nullptr;
  // In the middle of a build, the other edges cannot do without the files.
  if (old_parts == Translation::OldParts::remove && note_new_variables(translation->settings())) {
    return Verdict::reload;
  }
  settings_ = translation->settings();
  settings_id_ = settings_.id();
  return translation->write(old_parts);
}

// Returns whether there were any. From then on they count as read, and as unset at translation.
bool TranslatedTree::note_new_variables(const Settings& used) {
  const auto is_used = [&](std::string_view name) {
    const auto saved = used.environment.find(name);
    return has(used.present, name) || (saved != used.environment.end() && saved->second);
  };
  Strings names =
      compare_environment(settings_, program_.command_line.make.assignments, live_, is_used).added;
  std::erase_if(names,
                [this](const std::string& name) { return settings_.environment.contains(name); });
  if (names.empty()) return false;
  for (const std::string& name : names) settings_.environment[name] = std::nullopt;
  StateWriter(layout_, settings_).write(layout_.settings(settings_id_), settings_.format());
  return true;
}

void TranslatedTree::share_jobs(MakeOptions& options) {
  if (!options.jobs_from_makefile) options.jobs = job_budget();
  if (!ninja_) return;
  if (ninja_->call.keeps_going) options.keep_going = {true, true};
  if (options.jobs > 1 && !has_all_slots_ && program_.runtime.slots.is_serial()) {
    const auto busy_slots = [ninja = ninja_->process] {
      // While Ninja is awake it may be starting more edges.
      return ninja.is_asleep() ? std::optional(ninja.child_count()) : std::nullopt;
    };
    program_.runtime.slots.borrow_slots(busy_slots, layout_.file("slots"),
                                        options.jobs.value_or(1));
  }
}

}  // namespace mk2ninja
