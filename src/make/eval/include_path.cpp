#include "mk2ninja/make/eval/includes.h"

namespace mk2ninja {

Strings include_path(Evaluator& evaluator) {
  Observer& observer = evaluator.observer;
  Strings directories;
  bool with_system = true;
  for (const std::string& directory : evaluator.options.include_dirs) {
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

}  // namespace mk2ninja
