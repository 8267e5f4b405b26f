#pragma once

#include <string>

#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

/// A hint that names the target closest in spelling to `name`; empty if none is close.
std::string suggest_target(const Database& database, Name name);

}  // namespace mk2ninja
