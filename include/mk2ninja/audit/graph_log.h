#pragma once

#include "mk2ninja/audit/make_log.h"
#include "mk2ninja/graph/node.h"

namespace mk2ninja {

/// Completes a log in which only the times and traces are filled in, each at its node's id.
void add_graph(const Database& database, Graph& graph, MakeLog& log);

}  // namespace mk2ninja
