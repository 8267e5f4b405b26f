// The calls that keep the compile database. We write them into the recipe lines that we start.
#pragma once

#include "mk2ninja/cli/program.h"

namespace mk2ninja {

/// `arguments` are those after the program's name.
bool is_compile_call(const Strings& arguments);
ExitCode serve_compile_call(Program& program, const Strings& arguments);

}  // namespace mk2ninja
