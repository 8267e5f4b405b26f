#pragma once

#include <functional>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// One pass over the exported variables of the current scope. `value_of`, if given, stands in for
/// their expansion.
EnvironmentChanges collect_exports(Evaluator& evaluator,
                                   const std::function<std::string(Variable&)>& value_of = {});

}  // namespace mk2ninja
