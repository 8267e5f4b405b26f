// For tests of the layers that run recipes.
#pragma once

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja::test {

/// Sets up a top-level make in the current directory. Of our environment it gets only PATH.
inline void isolate(Runtime& runtime) {
  const std::string path(runtime.environment.get("PATH"));
  runtime.environment = {};
  runtime.environment.set("PATH", path);
  runtime.console.identify("make", 0);
  runtime.setup.invocation = {.make_command = "make", .directory = current_directory()};
}

}  // namespace mk2ninja::test
