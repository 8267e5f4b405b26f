#include "mk2ninja/eval/include_path.h"

#include "mk2ninja/eval/startup.h"

namespace mk2ninja {

namespace {

Strings include_path(const MakeOptions& options, Observer& observer) {
  Strings directories;
  bool with_system = true;
  for (const std::string& directory : options.include_dirs) {
    if (directory == "-") {
      directories.clear();
      with_system = false;
    } else if (observer.is_directory(directory)) {
      directories.push_back(directory);
    }
  }
  if (!with_system) return directories;
  for (const char* directory : {"/usr/gnu/include", "/usr/local/include", "/usr/include"}) {
    if (observer.system_file(directory, Links::follow).is_directory()) {
      directories.emplace_back(directory);
    }
  }
  return directories;
}

}  // namespace

Strings include_path(Evaluator& evaluator) {
  return include_path(evaluator.options, evaluator.observer);
}

Strings include_directories(const MakeOptions& options) {
  struct NoEffects final : Effects {
    void perform(Effect& /*effect*/) override {}
  } effects;
  Observer unrecorded(effects);
  return include_path(options, unrecorded);
}

}  // namespace mk2ninja
