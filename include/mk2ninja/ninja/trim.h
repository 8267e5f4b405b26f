#pragma once

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// Ninja reads the whole manifest on every run. This drops the edges that no target leads to, and
/// lets a great number of rarely wanted files share one edge to the executor. If there are
/// thousands, it leaves out even their names.
void trim_plan(Plan& plan, const Layout& layout);

}  // namespace mk2ninja
