#include "mk2ninja/ninja/run/translated_tree.h"

#include "../emit/state_writer.h"

namespace mk2ninja {

Staleness staleness_of_file(const std::string& path, std::string_view otherwise) {
  const int error = read_file(path).error;
  return is_denied(error) ? concat("cannot read ", path, ": ", error_text(error))
                          : Staleness(otherwise);
}

TranslatedTree::TranslatedTree(const EdgeOrigin& origin, const std::optional<Strings>& arguments,
                               Environment live)
    : layout_(origin.manifest),
      settings_id_(origin.settings_id),
      live_(std::move(live)),
      saved_(load_settings(layout_, settings_id_, arguments, live_)) {}

std::optional<Staleness> TranslatedTree::open() {
  if (is_open_) return std::nullopt;
  if (saved_.were_lost) return concat(layout_.folder(), " is incomplete");
  try {
    snapshots_.push_back(std::make_unique<TreeSnapshot>(layout_));
  } catch (const Damaged&) {
    return staleness_of_file(
        layout_.snapshot(), "the snapshot is missing, damaged or from another version of mk2ninja");
  }
  if (snapshot().info().directory != current_directory()) return "the tree has moved";
  if (snapshot().info().program != program_path()) return "mk2ninja has moved";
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
