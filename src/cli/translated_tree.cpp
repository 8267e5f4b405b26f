#include "translated_tree.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/relocation.h"

namespace mk2ninja {

TranslatedTree::TranslatedTree(Program& program, const EdgeOrigin& origin,
                               const std::optional<Strings>& arguments)
    : program_(program), layout_(origin.manifest), settings_id_(origin.settings_id) {
  Runtime& runtime = program.runtime;
  if (auto stored = Settings::parse(read_file(layout_.settings(settings_id_)).text)) {
    settings_ = relocate(std::move(*stored), current_directory());
  } else if (arguments && !Settings::id_has_environment(settings_id_)) {
    settings_.arguments = *arguments;
    settings_were_lost_ = true;
  } else {
    throw Error(concat("the options and environment of the first call are lost (",
                       layout_.settings(settings_id_),
                       " is missing or damaged); run mk2ninja again"));
  }
  // Ninja itself may be running under a jobserver.
  MakeOptions outer;
  parse_options(split_flags(runtime.environment.get("MAKEFLAGS")), OptionSource::environment,
                outer);
  const auto saved_destination = settings_.environment.find("DESTDIR");
  if (const std::string* live = runtime.environment.find("DESTDIR");
      live != nullptr &&
      (saved_destination == settings_.environment.end() || !saved_destination->second)) {
    destination_ = *live;
    runtime.environment.unset("DESTDIR");
  }
  settings_.restore_environment(runtime.environment);
  program.command_line = parse_command_line(settings_.arguments, Environment(), false);
  jobs_ = program.enter_tree();
  allow_reuse_for("");
  if (!ninja_ || !ninja_->call.jobs) runtime.slots.join(outer.jobserver_auth);
}

void TranslatedTree::apply_destination() {
  if (destination_) program_.runtime.environment.set("DESTDIR", *destination_);
}

std::string TranslatedTree::open() {
  if (settings_were_lost_) return concat(layout_.folder(), " is incomplete");
  const auto file = std::make_shared<MappedFile>(layout_.snapshot());
  program_.retained.push_back(file);
  try {
    reader_ = std::make_shared<RecordReader>(file->bytes(), program_identity());
    program_.retained.push_back(reader_);
    info_ = stored_info(*reader_);
    allow_reuse_for(info_.default_goal);
  } catch (const Damaged&) {
    return "the snapshot is missing, damaged or from another version of mk2ninja";
  }
  if (info_.directory != program_.runtime.invocation.directory) return "the tree has moved";
  return info_.program != program_path() ? "mk2ninja has moved" : "";
}

bool TranslatedTree::hands_over_all_goals() const {
  const Strings asked = goals();
  if (asked.empty()) return false;
  const std::vector<Name> handed_over = stored_goal_lists(reader()).handed_over;
  return std::all_of(asked.begin(), asked.end(),
                     [&](const std::string& goal) { return has(handed_over, Name::find(goal)); });
}

Name TranslatedTree::goal_left_out() const {
  const Strings asked = goals();
  if (asked.empty()) return {};
  const std::vector<Name> left_out = stored_goal_lists(reader()).left_out;
  for (const std::string& goal : asked) {
    if (const Name name = Name::find(normalize_path(goal)); has(left_out, name)) return name;
  }
  return {};
}

void TranslatedTree::allow_reuse_for(const std::string& default_goal) {
  const bool is_default = ninja_ && ninja_->call.asks_for_default(default_goal);
  program_.runtime.reuse.set_ban(is_default ? Reason::none : Reason::not_default_goals);
}

bool TranslatedTree::replay_or_begin(std::optional<MakeCall>& call, Strings words) {
  Runtime& runtime = program_.runtime;
  if (runtime.reuse.ban() != Reason::none) return false;
  const std::string label = words.back().empty() ? "make" : words.back();
  words.insert(words.end(), {layout_.manifest(), settings_id_, join(goals(), " "),
                             std::to_string(job_budget()), ninja_->call.keeps_going ? "-k" : "",
                             runtime.slots.is_serial() ? "" : "jobserver"});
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
  const auto translation =
      std::make_shared<Translation>(runtime, program_.session, program_.command_line.translation,
                                    settings_, job_budget(), goals());
  program_.retained.push_back(translation);
  settings_were_lost_ = false;
  return translation->write(old_parts);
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
