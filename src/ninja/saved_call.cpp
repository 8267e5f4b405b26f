#include "mk2ninja/ninja/saved_call.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/ninja/emit/manifest.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kSecretsHeader = "mk2ninja secrets 1";

constexpr std::string_view kAroundPaths = " \t\n=:;,'\"";

/// Where `text` next has a path that is `directory` or leads through it, as in `-I/dir/include`.
std::size_t find_path(std::string_view text, std::string_view directory, std::size_t from = 0) {
  for (std::size_t at = from; directory != "/" && (at = text.find(directory, at)) != kNotFound;
       ++at) {
    const std::string_view before = text.substr(0, at);
    const std::string_view lead = before.substr(before.find_last_of(kAroundPaths) + 1);
    const std::string_view after = text.substr(at + directory.size());
    const bool starts = lead.empty() || (lead.starts_with('-') && !contains(lead, '/'));
    if (starts && (after.empty() || after[0] == '/' || contains(kAroundPaths, after[0]))) return at;
  }
  return kNotFound;
}

void replace_paths(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = find_path(text, from, at)) != kNotFound; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

class Move {
 public:
  Move(const Strings& from, const std::string& to)
      : from_(from), to_(to), old_top_(from.front()), new_top_(to) {
    while (old_top_ != "/" && file_part(old_top_) == file_part(new_top_)) {
      old_top_ = parent_directory(old_top_);
      new_top_ = parent_directory(new_top_);
    }
  }

  void apply(std::string_view name, std::string& text) const {
    // After `mk2ninja -C DIR`, PWD is a directory above the tree.
    if (name == "PWD" && find_path(from_.front(), text) == 0) return replace_parent(text);
    if (!is_one_of(name, {"HOME", "PATH"})) refuse_unclear_paths(name, text);
    for (const std::string& directory : from_) replace_paths(text, directory, to_);
  }

 private:
  void replace_parent(std::string& parent) const {
    std::string_view moved = to_;
    for (std::string_view old = from_.front(); old.size() > parent.size();
         old = parent_directory(old)) {
      moved = parent_directory(moved);
    }
    parent = moved;
  }

  void refuse_unclear_paths(std::string_view name, std::string_view text) const {
    for (std::size_t at = 0; (at = find_path(text, old_top_, at)) != kNotFound; ++at) {
      if (find_path(text, from_.front(), at) == at) continue;
      const std::string_view rest = text.substr(at + old_top_.size());
      const std::string_view below = rest.substr(0, rest.find_first_of(kAroundPaths));
      const std::string_view entry = below.substr(0, below.find('/', 1));
      const bool stayed_behind =
          entry_exists(concat(old_top_, entry)) && !entry_exists(concat(new_top_, entry));
      if (stayed_behind) continue;
      throw Error(concat("the tree has moved from ", from_.front(), ", and the saved ", name,
                         " names a place beside it; run mk2ninja again"));
    }
  }

  const Strings& from_;
  const std::string& to_;
  // The directories that were renamed or copied, if the tree only came along with them.
  std::string_view old_top_;
  std::string_view new_top_;
};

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
  std::ranges::for_each(settings.arguments, reveal);
  for (auto& [name, value] : settings.environment) {
    if (value) reveal(*value);
  }
  return settings;
}

}  // namespace

std::string secrets_file_for(const std::string& directory, const Layout& layout,
                             const Environment& environment) {
  const std::string home = environment.user_folder("XDG_STATE_HOME", ".local/state");
  if (home.empty() || is_within(real_path(home).value_or(normalize_path(home)), directory)) {
    return {};
  }
  return concat(home, "/mk2ninja/secrets-",
                to_hex(hash_bytes(join_path(directory, layout.manifest()))));
}

Secrets load_secrets(const std::string& file) {
  const std::string text = read_file(file).text;
  std::string_view rest = text;
  Secrets secrets;
  if (take_line(rest) != kSecretsHeader) return secrets;
  while (!rest.empty()) {
    const std::string line = unescape_line_breaks(take_line(rest));
    secrets.add(line.substr(0, line.find('=')), line.substr(line.find('=') + 1));
  }
  return secrets;
}

void save_secrets(const Secrets& secrets, const std::string& file) {
  if (secrets.empty()) {
    remove_file(file);
    return;
  }
  if (file.empty()) throw Error("neither XDG_STATE_HOME nor HOME names a place outside the tree");
  std::string text = concat(kSecretsHeader, "\n");
  for (const auto& [name, value] : secrets.values()) {
    text += concat(escape_line_breaks(concat(name, "=", value)), "\n");
  }
  make_private_directories(std::string(parent_directory(file)));
  update_file(file, text, Visibility::owner_only);
}

Settings relocate(Settings settings, const std::string& directory) {
  if (settings.directories.empty() || settings.directories.front() == directory) return settings;
  const Move move(settings.directories, directory);
  for (std::string& argument : settings.arguments) {
    // The manifest is wherever Ninja has found it.
    if (argument.starts_with("--output=")) continue;
    move.apply(concat("argument ", argument), argument);
  }
  for (auto& [name, value] : settings.environment) {
    if (value) move.apply(name, *value);
  }
  return settings;
}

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
    return std::ranges::any_of(
        now.arguments, [subject](const std::string& word) { return subject_of(word) == subject; });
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
