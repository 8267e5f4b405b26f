// Copies a make's graph into its log, so that the audit can read it after that make has ended.
//
//     prog: a.o .WAIT b.o      The log gets three targets, and two links from `prog`, of which the
//                              second waits.
#pragma once

#include "mk2ninja/audit/make_log.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// Completes a log in which only the times and traces are filled in, each at its node's id.
void add_graph(const Database& database, Graph& graph, MakeLog& log);

}  // namespace mk2ninja
