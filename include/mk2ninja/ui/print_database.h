// The option `-p`. The text keeps make's layout, because shell completion and editors parse it.
#pragma once

#include <functional>
#include <string>

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

using IsUpdated = std::function<bool(const Node&)>;

/// `now` is the time that the first and the last line state.
std::string format_database(Evaluator& evaluator, Resolver& resolver, const IsUpdated& is_updated,
                            Time now);
void print_database(Session& session);

}  // namespace mk2ninja
