// What the two ways of starting a child share.
#pragma once

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// An array as execve wants it. The strings must outlive the result.
std::vector<char*> pointers_to(const Strings& strings);
/// The child calls this before execve. It is safe after vfork.
void arrange_descriptors(const Launch& launch);
/// Converts the status that waitpid gives.
ExitStatus exit_status_of(int status);

}  // namespace mk2ninja
