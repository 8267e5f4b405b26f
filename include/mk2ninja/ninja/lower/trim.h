// Ninja reads the whole manifest on every run, so this makes it smaller. It drops the edges that no
// target leads to, and lets a great number of rarely wanted files share one edge to the executor.
// If there are thousands, it leaves out even their names.
//
//     prog: a.o ; ...
//     t1 t2 ... t1000: ; ...    build t1 t2 ... t1000: phony .mk2ninja/asked-for
#pragma once

#include "mk2ninja/ninja/lower/plan.h"

namespace mk2ninja {

Plan trim_plan(Plan plan, const Layout& layout);

}  // namespace mk2ninja
