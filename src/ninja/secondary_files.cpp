#include "mk2ninja/ninja/secondary_files.h"

namespace mk2ninja {

bool is_kept(const Node& node) { return node.marks.secondary || node.marks.precious; }

SecondaryFiles SecondaryFiles::of(Survey& survey) {
  SecondaryFiles result;
  NodeMap<std::optional<std::uint32_t>> positions;
  for (Node* node : survey.order) {
    if (node->marks.phony || survey.visits[*node].settled) continue;
    const auto position = static_cast<std::uint32_t>(result.files.size());
    const bool is_secondary = node->is_made_on_demand() && survey.visits[*node].has_work;
    bool matters = is_secondary;
    for (const Link& link : node->links) {
      const std::optional<std::uint32_t> below = positions[*link.node];
      if (below) result.files[*below].dependents.push_back(position);
      matters |= below.has_value();
    }
    if (is_secondary) positions[*node] = position;
    if (matters) result.files.push_back({node->path, is_secondary});
  }
  return result;
}

Name SecondaryFiles::update() {
  Name changed;
  DirectoryCache directories;
  std::vector<bool> exists(files.size());
  for (std::size_t i = files.size(); i-- > 0;) {
    File& file = files[i];
    exists[i] = directories.exists(file.path.text());
    const auto may_be_up_to_date = [&](std::uint32_t at) {
      return at < files.size() && (exists[at] || files[at].skipped);
    };
    const bool skipped =
        file.is_secondary && !exists[i] &&
        std::any_of(file.dependents.begin(), file.dependents.end(), may_be_up_to_date);
    if (std::exchange(file.skipped, skipped) != skipped) changed = file.path;
  }
  return changed;
}

}  // namespace mk2ninja
