#pragma once

#include <cstddef>
#include <vector>

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// Make lists the intermediate files that it removes in the order of its hash table of file names.
/// `known_files` is about how many names that table holds, which decides its size.
void sort_as_make_removes(std::vector<Node*>& files, std::size_t known_files);

}  // namespace mk2ninja
