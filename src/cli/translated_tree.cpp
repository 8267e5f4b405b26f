#include "translated_tree.h"

#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/translation.h"

namespace mk2ninja {

TranslatedTree::TranslatedTree(Program& program, std::string_view manifest,
                               std::string_view settings_id,
                               const std::optional<Strings>& arguments)
    : program_(program), layout_(manifest), settings_id_(settings_id) {
  Runtime& runtime = program.runtime;
  if (auto stored = Settings::parse(read_file(layout_.settings(settings_id)).text)) {
    settings_ = std::move(*stored);
  } else if (arguments && !Settings::id_has_environment(settings_id)) {
    settings_.arguments = *arguments;
    settings_were_lost_ = true;
  } else {
    throw Error(concat("the options and environment of the first call are lost (",
                       layout_.settings(settings_id),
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
  if (outer.jobserver_auth.starts_with("fifo:") && !(ninja_ && ninja_->jobs())) {
    runtime.slots.inherit(outer, runtime.console);
  }
}

std::string TranslatedTree::open(bool verifies_all) {
  if (settings_were_lost_) return concat(layout_.folder(), " is incomplete");
  const auto file = std::make_shared<MappedFile>(layout_.snapshot());
  program_.retained.push_back(file);
  try {
    reader_ = std::make_shared<RecordReader>(file->bytes(), program_identity());
    program_.retained.push_back(reader_);
    if (verifies_all) reader_->verify();
    info_ = stored_info(*reader_);
  } catch (const Damaged&) {
    return "the snapshot is missing, damaged or from another version of mk2ninja";
  }
  if (info_.directory != program_.runtime.invocation.directory) return "the tree has moved";
  if (info_.program != program_path()) return "mk2ninja has moved";
  return verifies_all && info_.settings_id != settings_id_ ? "the last translation was cut short"
                                                           : "";
}

std::string TranslatedTree::run_id() const {
  return ninja_ ? ninja_->run_id() : std::to_string(parent_process_id());
}

bool TranslatedTree::hands_over_all_goals() const {
  if (!ninja_ || ninja_->goals().empty()) return false;
  const std::vector<Name> handed_over = stored_goal_lists(reader()).handed_over;
  return std::all_of(ninja_->goals().begin(), ninja_->goals().end(),
                     [&](const std::string& goal) { return has(handed_over, Name::find(goal)); });
}

int TranslatedTree::job_budget() const {
  return (ninja_ && ninja_->jobs() ? ninja_->jobs() : jobs_).value_or(core_count());
}

void TranslatedTree::translate_again(std::string_view reason, Replay replay) {
  Runtime& runtime = program_.runtime;
  refuse_foreign_manifest(layout_.manifest());
  runtime.console.message(concat("regenerating ", layout_.manifest(), ": ", reason));
  runtime.observer.disk_changes();
  runtime.observer.set_replay(std::move(replay));
  const auto translation = std::make_shared<Translation>(
      runtime, program_.session, program_.command_line.translation, settings_, job_budget());
  program_.retained.push_back(translation);
  translation->write(Translation::Caller::ninja);
  settings_were_lost_ = false;
}

void TranslatedTree::share_jobs(MakeOptions& options) {
  if (!options.jobs_from_makefile) options.jobs = job_budget();
  if (!ninja_) return;
  if (ninja_->keeps_going()) options.keep_going = {true, true};
  if (options.jobs > 1 && !has_all_slots_ && program_.runtime.slots.is_serial()) {
    program_.runtime.slots.share_with(*ninja_, layout_.file("slots"), options.jobs.value_or(1));
  }
}

}  // namespace mk2ninja
