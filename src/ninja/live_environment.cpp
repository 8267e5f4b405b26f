#include "mk2ninja/ninja/live_environment.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/make/syntax/statement.h"

namespace mk2ninja {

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
    if ((is_saved && saved->second) || std::any_of(assigned.begin(), assigned.end(), sets_it)) {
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
