#include "mk2ninja/graph/node.h"

#include "mk2ninja/base/limits.h"

namespace mk2ninja {

void fail_too_deep(const Node& node) {
  throw Error(concat("prerequisites nested more than ", std::to_string(kMaxPrerequisiteDepth),
                     " deep at '", node.name.text(), "'"));
}

Node& Graph::add_unlisted(Name name) {
  Marks marks = database_.marks(name);
  if (database_.modes.all_secondary && marks.mentioned && !marks.not_intermediate) {
    marks.intermediate = true;
  }
  if (database_.modes.no_intermediates && !marks.intermediate) marks.not_intermediate = true;
  marks.secondary |= database_.modes.all_secondary;
  return nodes_.emplace_back(Node{
      .id = static_cast<std::uint32_t>(nodes_.size()), .name = name, .path = name, .marks = marks});
}

}  // namespace mk2ninja
