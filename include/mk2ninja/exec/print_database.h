#pragma once

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

/// `-p`, in make's layout: shell completion and editors parse it.
void print_database(Session& session);

}  // namespace mk2ninja
