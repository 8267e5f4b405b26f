#include "mk2ninja/cli/runtime.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kStateVariable = "MK2NINJA_STATE";
constexpr std::string_view kStableShellVariable = "MK2NINJA_STABLE_SHELL";
constexpr std::string_view kOrderedVariable = "MK2NINJA_ORDERED";
constexpr std::string_view kCompdbVariable = "MK2NINJA_COMPDB";

}  // namespace

TreeSettings TreeSettings::from(const Environment& environment) {
  TreeSettings settings{.state_folder = std::string(environment.get(kStateVariable)),
                        .compile_database = std::string(environment.get(kCompdbVariable)),
                        .ordered = !environment.get(kOrderedVariable).empty()};
  for (std::string_view lines = environment.get(kStableShellVariable); !lines.empty();) {
    settings.stable_shells.emplace_back(take_line(lines));
  }
  return settings;
}

void TreeSettings::write_to(EnvironmentChanges& changes) const {
  const auto put = [&changes](std::string_view name, const std::string& value) {
    changes[std::string(name)] = value.empty() ? std::nullopt : std::optional(value);
  };
  put(kStateVariable, state_folder);
  put(kStableShellVariable, join(stable_shells, "\n"));
  put(kCompdbVariable, compile_database);
  put(kOrderedVariable, ordered ? "1" : "");
}

std::string Runtime::temporary_directory() const {
  for (const std::string_view name : kTemporaryDirectoryVariables) {
    std::string path(environment.get(name));
    if (!path.empty() && is_directory(path)) return path;
  }
  return "/tmp";
}

void Runtime::adopt(TreeSettings settings) {
  tree = std::move(settings);
  reuse.use_state_folder(tree.state_folder);
  if (!audit.is_on()) effects.stable_shells = {tree.stable_shells, tree.state_folder};
  if (!tree.state_folder.empty() && level > 0) {
    observer.directories().use_store(tree.cache_folder());
  }
  EnvironmentChanges changes;
  tree.write_to(changes);
  environment.apply(changes);
}

void Runtime::close() {
  slots.close();
  sync.close();
  display.close();
  try {
    if (!compiles.empty() && !tree.compile_database.empty()) {
      compiles.merge_into(tree.compile_database, tree.state_folder, invocation.directory + "/");
      reuse.journal.note_content(tree.compile_database);
    }
  } catch (const Error& error) {
    console.warn(concat("warning: ", error.what()));
  }
  compiles = {};
}

}  // namespace mk2ninja
