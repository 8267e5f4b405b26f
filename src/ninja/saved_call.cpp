#include "mk2ninja/ninja/saved_call.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/ninja/live_environment.h"
#include "mk2ninja/ninja/relocation.h"
#include "mk2ninja/ninja/secret_store.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kSettingsVariable = "MK2NINJA_SECRETS";
/// Before a name, it has the value that Ninja was given, which the prologue then replaces.
constexpr std::string_view kLivePrefix = "MK2NINJA_LIVE_";

/// What a later word must share with this one to replace it.
std::string_view subject_of(std::string_view word) {
  return word.starts_with('-') || assigned_name(word).empty() ? word : assigned_name(word);
}

/// Puts the values in the place of their placeholders: the saved ones, or else the environment's.
Settings with_secrets(Settings settings, const Layout& layout, const Environment& live) {
  std::optional<Secrets> secrets;
  const auto find_secrets = [&] {
    Secrets found;
    found.add(live);
    // Under sudo, the owner's home is not ours.
    if (is_root() && state_of(settings.secrets_file.c_str()).owner != 0) {
      found.add(load_secrets(settings.secrets_file));
    } else {
      const std::string tree =
          settings.directories.empty() ? current_directory() : settings.directories.front();
      found.add(load_secrets(secrets_file_for(tree, layout, live)));
    }
    return found;
  };
  const auto reveal = [&](std::string& text) {
    if (!Secrets::first_concealed(text)) return;
    if (!secrets) secrets = find_secrets();
    text = secrets->reveal(text);
    if (const std::optional<std::string> name = Secrets::first_concealed(text)) {
      throw Error(concat("the saved value of ", *name,
                         " is kept outside the tree, and cannot be had here; set ", *name,
                         " in the environment, or run mk2ninja again"));
    }
  };
  std::for_each(settings.arguments.begin(), settings.arguments.end(), reveal);
  for (auto& [name, value] : settings.environment) {
    if (value) reveal(*value);
  }
  return settings;
}

}  // namespace

LoadedSettings load_settings(const Layout& layout, const std::string& id,
                             const std::optional<Strings>& arguments, const Environment& live) {
  const std::string path = layout.settings(id);
  const FileContent content = read_file(path);
  if (auto stored = Settings::parse(content.text)) {
    LoadedSettings loaded{
        relocate(with_secrets(std::move(*stored), layout, live), current_directory())};
    known_secrets().add(loaded.settings.secrets());
    return loaded;
  }
  const bool has_values = Settings::id_has_environment(id);
  if (is_denied(content.error) && (has_values || !arguments)) fail_to("read", path, content.error);
  if (has_values || !arguments) {
    throw Error(concat("the options and environment of the first call are lost (", path,
                       " is missing or damaged); run mk2ninja again"));
  }
  // No value was saved, so whatever the makefiles read was unset.
  Settings settings = with_secrets({*arguments}, layout, live);
  known_secrets().add(settings.secrets());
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

std::string render_way_to_secrets(const Secrets& secrets, const Settings& settings) {
  if (secrets.empty()) return {};
  std::string text = concat("export ", kSettingsVariable, "=", settings.id());
  for (const auto& [name, value] : secrets.values()) {
    if (is_identifier(name)) text += concat(" ", kLivePrefix, name, "=\"$", name, "\"");
  }
  for (const std::string_view name : {"HOME", "XDG_STATE_HOME"}) {
    text += concat(" ", kLivePrefix, name, "=\"$", name, "\"");
  }
  return text + "\n";
}

void reveal_secrets_in(Environment& environment, const Layout& layout) {
  const std::string id(environment.get(kSettingsVariable));
  if (id.empty()) return;
  Environment live;
  EnvironmentChanges changes{{std::string(kSettingsVariable), std::nullopt}};
  for (const auto& [name, value] : environment.entries()) {
    if (!name.starts_with(kLivePrefix)) continue;
    live.set(name.substr(kLivePrefix.size()), value);
    changes[name] = std::nullopt;
  }
  const Secrets secrets = load_settings(layout, id, std::nullopt, live).settings.secrets();
  for (const auto& [name, value] : environment.entries()) {
    changes.try_emplace(name, secrets.reveal(value));
  }
  environment.apply(changes);
}

}  // namespace mk2ninja
