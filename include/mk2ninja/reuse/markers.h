// The words in a script or a source which show that a tool depends on more than files.
//
// A trace shows that a program asked for the time, but not whether it used the answer, and many ask
// on every start. No list of what is safe can cover a whole language, so here alone we list what is
// not. Risk: if a word is missing, or a script puts it together, its step may be skipped.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/command/program_table.h"

namespace mk2ninja {

struct Marker {
  enum class Kind : std::uint8_t { stamps, inodes, process_id, clock, random, input, varies };
  Kind kind = Kind::varies;
  std::string word;
};

/// Whether what the tools of this family read is a script or a source.
bool has_markers(Family family);

std::vector<Marker> find_markers(Family family, std::string_view text);

/// Whether `word` is in `text`, and is no part of a longer name.
bool has_whole_word(std::string_view text, std::string_view word);

}  // namespace mk2ninja
