#pragma once

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// Where `include` looks for a makefile: those directories of `-I` and of the system that exist.
Strings include_path(Evaluator& evaluator);

}  // namespace mk2ninja
