// Lists the compiles of sub-makes ahead of a build. A line that calls make is rehearsed, with us in
// the place of make:
//
//     ./configure && $(MAKE) -C lib
//     true && mk2ninja --list-compiles ... -C lib
//
// That process reads its makefiles without remaking them, and does the same for its own goals.
#pragma once

#include <span>

#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/compdb/listing_call.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

/// The top make calls this. It lists these targets and their sub-makes, and says which cannot be
/// listed.
void list_sub_makes(Session& session, std::span<Node* const> targets);

/// A sub-make calls this, with a session that has read nothing yet. Throws if its makefiles cannot
/// be read.
void list_goals(Session& session, const ListingCall& call);

}  // namespace mk2ninja
