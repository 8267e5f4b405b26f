// Turns the trace of a command that has just ended into what the cache stores.
#pragma once

#include "cache_trace.h"

namespace mk2ninja {

struct Capture {
  NotCacheable not_storable;  ///< If this is set, the rest means nothing.
  InputSet inputs;
  Digest entry_name;
  CacheEntry entry;
};

/// `run` must have the very footprint that the trace was made with.
Capture capture(const CacheTrace& trace, const Record& run, const CommandContext& context);

/// What the command has changed, by the files as they are now.
std::vector<StoredOutput> capture_outputs(const CacheTrace& trace, const Footprint& footprint,
                                          const std::vector<FileState>& states,
                                          NotCacheable& not_storable);

}  // namespace mk2ninja
