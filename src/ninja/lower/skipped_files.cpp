#include "mk2ninja/ninja/lower/skipped_files.h"

#include <optional>

namespace mk2ninja {

SecondaryFiles find_skipped_files(const Survey& survey) {
  SecondaryFiles result;
  NodeMap<std::optional<std::uint32_t>> positions;
  for (const Node* node : survey.order) {
    if (node->marks.phony || survey[*node].is_made_with_makefiles()) continue;
    const auto position = static_cast<std::uint32_t>(result.files.size());
    const bool is_secondary = node->is_made_on_demand() && survey[*node].has_work;
    bool matters = is_secondary;
    for (const Link& link : node->links) {
      const std::optional<std::uint32_t> below = positions[*link.node];
      if (below) result.files[*below].dependents.push_back(position);
      matters |= below.has_value();
    }
    if (is_secondary) positions[*node] = position;
    if (matters) result.files.push_back({node->path, is_secondary});
  }
  result.update();
  return result;
}

}  // namespace mk2ninja
