#include "mk2ninja/ninja/saved_call.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/live_environment.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/relocation.h"

namespace mk2ninja {

namespace {

/// What a later word must share with this one to replace it.
std::string_view subject_of(std::string_view word) {
  return word.starts_with('-') || assigned_name(word).empty() ? word : assigned_name(word);
}

}  // namespace

LoadedSettings load_settings(const Layout& layout, const std::string& id,
                             const std::optional<Strings>& arguments, const Environment& live) {
  const std::string path = layout.settings(id);
  const FileContent content = read_file(path);
  if (auto stored = Settings::parse(content.text)) {
    return {relocate(std::move(*stored), current_directory())};
  }
  const bool has_values = Settings::id_has_environment(id);
  if (is_denied(content.error) && (has_values || !arguments)) fail_to("read", path, content.error);
  if (has_values || !arguments) {
    throw Error(concat("the options and environment of the first call are lost (", path,
                       " is missing or damaged); run mk2ninja again"));
  }
  // No value was saved, so whatever the makefiles read was unset.
  Settings settings{*arguments};
  settings.save_names(live, guess::is_ambient);
  return {std::move(settings), true};
}

std::optional<Settings> find_saved_call(const Layout& layout, const Environment& live) {
  // The call is near the start, and a manifest can be large.
  const MappedFile manifest(layout.manifest());
  const int error = manifest.bytes().empty() ? read_file(layout.manifest()).error : 0;
  if (is_denied(error)) fail_to("read", layout.manifest(), error);
  const auto check = find_check_call(manifest.bytes());
  if (!check) return std::nullopt;
  return load_settings(layout, check->first.settings_id, check->second.arguments, live).settings;
}

std::string format_call(const Settings& settings) {
  Strings words;
  for (const auto& [name, value] : settings.environment) {
    if (value) words.push_back(concat(name, "=", shell_quote(*value)));
  }
  words.emplace_back("mk2ninja");
  const auto end_of_options = std::find(settings.arguments.begin(), settings.arguments.end(), "--");
  const auto looks_like_option = [](const std::string& word) {
    return word.starts_with('-') && word != "--";
  };
  const bool needs_mark = std::any_of(end_of_options, settings.arguments.end(), looks_like_option);
  for (const std::string& word : settings.arguments) {
    if (word != "--" || needs_mark) words.push_back(shell_quote(word));
  }
  return join(words, " ");
}

Strings dropped_from(const Settings& before, const Settings& now, const Environment& live) {
  const auto is_given = [&now](std::string_view subject) {
    return std::any_of(now.arguments.begin(), now.arguments.end(),
                       [subject](const std::string& word) { return subject_of(word) == subject; });
  };
  Strings dropped;
  for (const std::string& word : before.arguments) {
    const std::string_view subject = subject_of(word);
    if (word != "--" && !is_given(subject)) dropped.push_back(shell_quote(word));
  }
  for (const auto& [name, value] : before.environment) {
    if (value && !guess::is_ambient(name) && live.find(name) == nullptr && !is_given(name)) {
      dropped.push_back(concat(name, " from the environment"));
    }
  }
  return dropped;
}

}  // namespace mk2ninja
