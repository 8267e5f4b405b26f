// What the two ways of starting a child share.
#pragma once

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// For execve. The strings must outlive the result.
std::vector<char*> pointers_to(const Strings& strings);
/// In the child. It is safe after vfork.
void arrange_descriptors(const Launch& launch);
/// From the status that waitpid gives.
ExitStatus exit_status_of(int status);

}  // namespace mk2ninja
