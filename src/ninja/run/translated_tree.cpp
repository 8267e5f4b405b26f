#include "mk2ninja/ninja/run/translated_tree.h"

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/ninja/emit/state_writer.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

Staleness Staleness::of_file(const std::string& path, Kind otherwise) {
  const int error = read_file(path).error;
  return {is_denied(error) ? Kind::unreadable_file : otherwise, path, error};
}

std::string describe(const Staleness& staleness) {
  using enum Staleness::Kind;
  const std::string& subject = staleness.subject;
  switch (staleness.kind) {
    case settings_lost:
      return concat(subject, " is incomplete");
    case unreadable_file:
      return concat("cannot read ", subject, ": ", error_text(staleness.error));
    case snapshot_unusable:
      return "the snapshot is missing, damaged or from another version of mk2ninja";
    case record_damaged:
      return Damaged().what();
    case watch_unusable:
      return "the last translation was cut short, or is damaged";
    case tree_moved:
      return "the tree has moved";
    case program_moved:
      return "mk2ninja has moved";
    case observation_changed:
      return subject;  // The check of the observations has its own words for that.
    case reads_restarts:
      return "the makefiles look at MAKE_RESTARTS";
    case built_with_other_commands:
      return "a call with other variables has built some files";
    case proc_gone:
      return "the proc file system is gone";
    case file_changed:
      return concat(subject, " has changed");
    case file_gone:
      return concat(subject, " is gone");
    case siblings_out_of_step:
      return concat("only some of the files made with ", subject, " are out of date");
    case secondary_file_changed:
      return concat("the secondary file ", subject, " has come or gone");
    case makefile_remade:
      return "a makefile was remade";
  }
  return "";
}

TranslatedTree::TranslatedTree(const EdgeOrigin& origin, const std::optional<Strings>& arguments,
                               Environment live)
    : layout_(origin.manifest),
      settings_id_(origin.settings_id),
      live_(std::move(live)),
      saved_(load_settings(layout_, settings_id_, arguments, live_)) {}

std::optional<Staleness> TranslatedTree::open() {
  using Kind = Staleness::Kind;
  if (is_open_) return std::nullopt;
  if (saved_.were_lost) return Staleness{Kind::settings_lost, layout_.folder()};
  try {
    snapshots_.push_back(std::make_unique<TreeSnapshot>(layout_));
  } catch (const Damaged&) {
    return Staleness::of_file(layout_.snapshot(), Kind::snapshot_unusable);
  }
  if (snapshot().info().directory != current_directory()) return Staleness{Kind::tree_moved};
  if (snapshot().info().program != program_path()) return Staleness{Kind::program_moved};
  is_open_ = true;
  return std::nullopt;
}

std::string TranslatedTree::default_goal() const {
  return snapshots_.empty() ? "" : snapshots_.back()->info().default_goal;
}

EnvironmentNews TranslatedTree::environment_news(const Strings& assigned) const {
  std::optional<NameList> variables;
  const auto is_mentioned = [&](std::string_view name) {
    if (is_open_ && !variables) variables = snapshot().variables();
    return variables && variables->has(name);
  };
  return compare_environment(settings(), assigned, live_, is_mentioned);
}

void TranslatedTree::close() {
  saved_.were_lost = false;
  is_open_ = false;
}

void TranslatedTree::adopt(const Settings& settings) {
  saved_.settings = settings;
  settings_id_ = settings.id();
}

bool TranslatedTree::note_new_variables(const Settings& used, const Strings& assigned) {
  Settings& settings = saved_.settings;
  const auto is_used = [&used](std::string_view name) {
    const auto saved = used.environment.find(name);
    return has(used.present, name) || (saved != used.environment.end() && saved->second);
  };
  Strings names = compare_environment(settings, assigned, live_, is_used).added;
  std::erase_if(names,
                [&](const std::string& name) { return settings.environment.contains(name); });
  if (names.empty()) return false;
  for (const std::string& name : names) settings.environment[name] = std::nullopt;
  StateWriter(layout_, settings).write_settings(settings_id_, live_);
  return true;
}

}  // namespace mk2ninja
