// A small piece of the resolved graph, stored so that it can be built without reading anything
// else.
#pragma once

#include <span>

#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/make/snapshot/snapshot.h"

namespace mk2ninja {

/// Stores the global variables one by one, so that a job loads only those that it uses.
void add_job_variables(RecordWriter& writer, const Database& database);

/// `members` are the nodes whose rules the job runs, and the first `goals` of them are asked for.
/// To the job, their other prerequisites are plain files that are already up to date.
void add_job(RecordWriter& writer, Encoder& encoder, std::string_view key,
             std::span<Node* const> members, std::size_t goals, Scopes& scopes);

/// Fills an empty database and graph, and returns the goals. `reader` must outlive them.
std::vector<Node*> restore_job(const RecordReader& reader, std::string_view key,
                               Evaluator& evaluator, Resolver& resolver);

}  // namespace mk2ninja
