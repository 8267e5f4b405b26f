#pragma once

#include <string>

namespace mk2ninja {

/// Whether this file is the driver of GCC or Clang, and no script or launcher under its name.
bool is_gcc_or_clang(const std::string& path);

}  // namespace mk2ninja
