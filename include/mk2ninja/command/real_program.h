// Tells the real tools from other programs that have their names.
#pragma once

#include <string>

#include "mk2ninja/command/program_table.h"

namespace mk2ninja {

/// Whether this file is the driver of GCC or Clang, and no script or launcher under its name.
bool is_gcc_or_clang(const std::string& path);

/// The row for a program that has been installed as a tool, by its real path. A project's own
/// `obj/test` has none, wherever that folder lies.
const ProgramRow* find_row_for_file(const std::string& path);

}  // namespace mk2ninja
