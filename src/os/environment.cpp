#include "mk2ninja/os/environment.h"

#include <unistd.h>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

bool is_set_by_make(std::string_view name) {
  return is_one_of(name, {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MAKE_RESTARTS",
                          "MAKE_TERMOUT", "MAKE_TERMERR"});
}

Environment Environment::of_process() {
  Environment environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t equals = text.find('=');
    if (equals == kNotFound || equals == 0) continue;
    environment.set(text.substr(0, equals), text.substr(equals + 1));
  }
  return environment;
}

const std::string* Environment::find(std::string_view name) const {
  const auto found = entries_.find(name);
  return found == entries_.end() ? nullptr : &found->second;
}

std::string_view Environment::get(std::string_view name) const {
  const std::string* value = find(name);
  return value != nullptr ? std::string_view(*value) : std::string_view();
}

std::string Environment::user_folder(std::string_view variable, std::string_view below_home) const {
  const std::string_view named = get(variable);
  if (named.starts_with('/')) return std::string(named);
  return get("HOME").starts_with('/') ? join_path(get("HOME"), below_home) : "";
}

void Environment::set(std::string_view name, std::string_view value) {
  entries_.insert_or_assign(std::string(name), std::string(value));
}

void Environment::unset(std::string_view name) { entries_.erase(std::string(name)); }

void Environment::apply(const EnvironmentChanges& changes) {
  for (const auto& [name, value] : changes) {
    if (value) {
      set(name, *value);
    } else {
      unset(name);
    }
  }
}

Strings Environment::for_child(const EnvironmentChanges& changes) const {
  Strings result;
  result.reserve(entries_.size() + changes.size());
  for (const auto& [name, value] : entries_) {
    if (!changes.contains(name)) result.push_back(concat(name, "=", value));
  }
  for (const auto& [name, value] : changes) {
    if (value) result.push_back(concat(name, "=", *value));
  }
  return result;
}

}  // namespace mk2ninja
