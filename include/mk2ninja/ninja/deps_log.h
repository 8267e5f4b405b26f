#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// A `.ninja_deps` file with what the depfiles on disk say. Without it, Ninja would compile again
/// everything that it did not compile itself.
std::string render_deps_log(const Plan& plan, Lowering& lowering);

}  // namespace mk2ninja
