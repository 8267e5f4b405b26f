// How the facts that snapshots and records have in common are stored.
#pragma once

#include "mk2ninja/facts/codec.h"
#include "mk2ninja/facts/observations.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, DirectoryFact& fact) {
  transfer_all(codec, fact.path, fact.was_recent, fact.stamp, fact.names, fact.wildcards,
               fact.found);
  if (has(fact.wildcards, "")) throw Damaged();
}

}  // namespace mk2ninja
