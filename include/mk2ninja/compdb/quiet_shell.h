#pragma once

#include "mk2ninja/make/eval/shell.h"

namespace mk2ninja {

struct ShellAnswer {
  std::string text;         ///< What the script wrote to descriptor 9.
  bool complained = false;  ///< It wrote to standard error, or could not be started.
};

/// Runs a script of our own making, which gets no input and whose output nobody sees.
ShellAnswer ask_shell(const Shell& shell, std::string_view script, Strings environment);

}  // namespace mk2ninja
