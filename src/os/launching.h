// What the two ways of starting a child share.
#pragma once

#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// The list in the form that execve takes. The strings must outlive the result.
std::vector<char*> pointers_to(const Strings& strings);
/// Gives the child its descriptors. Call it in the child; it is safe after vfork.
void arrange_descriptors(const Launch& launch);
/// Decodes the status that waitpid gives.
ExitStatus exit_status_of(int status);

}  // namespace mk2ninja
