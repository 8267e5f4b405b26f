// The way by which a child's output comes to us.
#pragma once

#include <string>

#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// A pipe, or a pseudo-terminal if `destination` is a terminal, so that the child writes what it
/// would write there, colours included. Reading never blocks. Throws if there can be neither.
Pipe make_output_channel(int destination);

/// Appends what is there now, up to a limit. Returns false once nobody can write any more.
bool read_available(const Descriptor& channel, std::string& out);

/// Output that ends within a line and then stops for this long is taken for a prompt.
inline constexpr int kPromptDelayMs = 200;
/// A job that runs on for longer may be a server or a test suite, whose output cannot wait.
inline constexpr Time kLongestHeld = 3 * kSecond;

}  // namespace mk2ninja
