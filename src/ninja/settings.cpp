#include "mk2ninja/ninja/settings.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/make/eval/builtins.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kHeader = "mk2ninja settings 1";

std::string line_of(std::string_view keyword, std::string_view text) {
  return concat(keyword, " ", escape_line_breaks(text), "\n");
}

std::string format_names(const std::vector<Hash>& names) {
  std::string text;
  for (const Hash name : names) text += concat(text.empty() ? "" : " ", to_hex(name));
  return text;
}

std::vector<Hash> parse_hashes(std::string_view text) {
  std::vector<Hash> hashes;
  for (const std::string_view word : Words(text)) hashes.push_back(from_hex(word));
  return hashes;
}

}  // namespace

bool is_transient(std::string_view name, const std::string* value) {
  if (name == "PWD") return value == nullptr || stamp_of(*value).inode == stamp_of(".").inode;
  return name.starts_with("MK2NINJA_") || contains(name, '=') ||
         guess::is_shell_bookkeeping(name) ||
         is_one_of(name, {"GNUMAKEFLAGS", "MAKE_TERMOUT", "MAKE_TERMERR"});
}

Secrets Settings::secrets() const {
  Secrets found;
  for (const auto& [name, value] : environment) found.add(name, value.value_or(""));
  for (const std::string& argument : arguments) found.add_assignment(argument);
  return found;
}

Settings Settings::concealed() const {
  const Secrets own = secrets();
  Settings result = *this;
  for (std::string& argument : result.arguments) argument = own.conceal(argument);
  for (auto& [name, value] : result.environment) {
    if (value) value = own.conceal_value(name, *value);
  }
  return result;
}

std::string Settings::id() const {
  const Settings stored = concealed();
  std::string values;
  for (const auto& [name, value] : stored.environment) {
    if (value) values += line_of(name, *value);
  }
  values += join(present, "\n");
  const Hash hash = hash_bytes(join(stored.arguments, "\n"), hash_bytes(values));
  return concat(to_hex(hash), values.empty() ? "" : "-e");
}

void Settings::save_environment(const Database& database, const Environment& actual) {
  const auto save = [&](std::string_view name) {
    const std::string* value = actual.find(name);
    if (is_transient(name, value) || (value == nullptr && !is_identifier(name))) return;
    environment.try_emplace(std::string(name),
                            value != nullptr ? std::optional(*value) : std::nullopt);
  };
  for (const BuiltinVariable& builtin : builtin_variables()) save(builtin.name);
  for (const std::string_view name : Words(builtin_flag_names())) save(name);
  for (const Name name : database.variables.names()) {
    const GlobalVariables::Use use = database.variables.use_of(name);
    if (use == GlobalVariables::Use::value) save(name.text());
    const std::string* value =
        use == GlobalVariables::Use::presence ? actual.find(name.text()) : nullptr;
    if (value != nullptr && !is_transient(name.text(), value) && !has(present, name.text())) {
      present.push_back(name.str());
    }
  }
  std::ranges::sort(present);
}

void Settings::save_directory(const std::string& directory, const Environment& actual) {
  // A later Ninja may come by another way than the call whose values these are.
  if (!directories.empty() && directories.front() == directory) return;
  directories = {directory};
  const std::string pwd(actual.get("PWD"));
  if (pwd != directory && real_path(pwd) == directory) directories.push_back(pwd);
}

void Settings::save_names(const Environment& actual, bool (*is_wanted)(std::string_view)) {
  if (names) return;
  names.emplace();
  for (const auto& [name, value] : actual.entries()) {
    if (is_wanted == nullptr || is_wanted(name)) names->push_back(hash_bytes(name));
  }
  std::ranges::sort(*names);
}

bool Settings::was_unset(std::string_view name) const {
  return names && !std::ranges::binary_search(*names, hash_bytes(name)) && !has(present, name);
}

Visibility Settings::visibility_of(std::string_view bytes) const {
  // Its checksums would let others try guesses at a secret.
  if (Secrets::is_sealed(bytes)) return Visibility::owner_only;
  return visibility_of_content(bytes, values_in(environment));
}

void Settings::restore_environment(Environment& actual) const {
  actual.apply(environment);
  restore_values(actual);
}

void Settings::restore_values(Environment& actual) const {
  for (const auto& [name, value] : environment) {
    if (value) actual.set(name, *value);
  }
  for (const std::string& name : present) {
    if (actual.find(name) == nullptr) actual.set(name, "");
  }
}

std::string Settings::format() const {
  std::string text = concat(kHeader, "\n");
  const Settings stored = concealed();
  for (const std::string& argument : stored.arguments) text += line_of("argument", argument);
  for (const auto& [name, value] : stored.environment) {
    text += value ? line_of("set", concat(name, "=", *value)) : line_of("unset", name);
  }
  for (const std::string& name : present) text += line_of("present", name);
  for (const std::string& directory : directories) text += line_of("directory", directory);
  if (!secrets_file.empty()) text += line_of("secrets", secrets_file);
  if (names) text += line_of("names", format_names(*names));
  return text + line_of("end", to_hex(hash_bytes(text)));
}

std::optional<Settings> Settings::parse(std::string_view text) {
  std::string_view rest = text;
  if (take_line(rest) != kHeader) return std::nullopt;
  Settings settings;
  while (!rest.empty()) {
    const std::string_view before = text.substr(0, text.size() - rest.size());
    const std::string_view line = take_line(rest);
    const std::string_view keyword = line.substr(0, line.find(' '));
    std::string value =
        unescape_line_breaks(line.substr(std::min(line.size(), keyword.size() + 1)));
    if (keyword == "end") {
      return value == to_hex(hash_bytes(before)) && rest.empty() ? std::optional(settings)
                                                                 : std::nullopt;
    }
    if (keyword == "argument") {
      settings.arguments.push_back(std::move(value));
    } else if (keyword == "set") {
      settings.environment[value.substr(0, value.find('='))] = value.substr(value.find('=') + 1);
    } else if (keyword == "unset") {
      settings.environment[value] = std::nullopt;
    } else if (keyword == "present") {
      settings.present.push_back(std::move(value));
    } else if (keyword == "directory") {
      settings.directories.push_back(std::move(value));
    } else if (keyword == "secrets") {
      settings.secrets_file = std::move(value);
    } else if (keyword == "names") {
      settings.names = parse_hashes(value);
    }
  }
  return std::nullopt;
}

std::string_view assigned_name(std::string_view word) {
  const std::optional<Assignment> assignment = parse_assignment(word);
  return assignment ? trim(assignment->name) : std::string_view();
}

EnvironmentNews compare_environment(const Settings& settings, const Strings& assigned,
                                    const Environment& live,
                                    const std::function<bool(std::string_view)>& is_mentioned) {
  EnvironmentNews news;
  for (const auto& [name, value] : live.entries()) {
    if (is_set_by_make(name) || is_transient(name, &value)) continue;
    const auto saved = settings.environment.find(name);
    const bool is_saved = saved != settings.environment.end();
    if (is_saved ? saved->second == value : !settings.was_unset(name)) continue;
    const auto sets_it = [&name = name](const std::string& word) {
      return assigned_name(word) == name;
    };
    if (has(assigned, concat(name, "=", value))) continue;
    if ((is_saved && saved->second) || std::ranges::any_of(assigned, sets_it)) {
      news.overruled.push_back(name);
    } else if (is_saved || is_mentioned(name)) {
      news.added.push_back(name);
    }
  }
  return news;
}

Strings describe(const EnvironmentNews& news, const Settings& settings) {
  Strings added = news.added;
  Strings overruled = news.overruled;
  // If the makefiles only replace a variable, the environment's value is not used. All that
  // changes is that the variable gets exported, which is not worth a message.
  std::erase_if(added, [&settings](const std::string& name) {
    return guess::is_ambient(name) || !settings.environment.contains(name);
  });
  std::erase_if(overruled, guess::is_ambient);
  Strings lines;
  if (!added.empty()) {
    lines.push_back(
        concat("using ", join(added, ", "), " from the environment, for this build only"));
  }
  if (!overruled.empty()) {
    lines.push_back(concat("keeping the saved ", join(overruled, ", "),
                           ", not the environment's; to change that, run mk2ninja again"));
  }
  return lines;
}

}  // namespace mk2ninja
