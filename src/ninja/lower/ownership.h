// Ninja owns only what it may delete. It removes the outputs of an edge on an interrupt and in
// `-t clean`, and makes their directories even under `-n`.
//
//     a.o: a.c ; cc -c a.c       The edge's output is a.o.
//     a.c: a.h ; touch a.c       The output is a link to a.c, through which Ninja sees its time.
#pragma once

#include "roles.h"

namespace mk2ninja {

enum class Output : std::uint8_t {
  link,
  own_name,
  empty_stamp,  ///< It has its own name for as long as it is empty, which the check watches.
};

/// For each file that a command makes. In doubt the answer is a link, which costs only time.
NodeMap<Output> choose_outputs(const Survey& survey, const SpeculatedRecipes& recipes,
                               const Roles& roles, const Observations& observations);

}  // namespace mk2ninja
