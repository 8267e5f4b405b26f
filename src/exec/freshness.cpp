#include "mk2ninja/exec/freshness.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

bool has_time_in_whole_seconds(const Node& node) {
  const std::string_view name = node.name.text();
  return node.marks.low_resolution || (name.ends_with(')') && as_archive_member(name));
}

}  // namespace

// A file whose time has no fraction may have been written at any moment of that second.
Time Freshness::time_as_target(const Node& node) {
  const Time time = times_.of(node);
  if (!has_time_in_whole_seconds(node) || time <= kOldest || time == kNewest) return time;
  if (time % kSecond != 0) {
    console_.warn(concat("*** Warning: .LOW_RESOLUTION_TIME file '", node.name.text(),
                         "' has a high resolution time stamp"));
  }
  return time - time % kSecond + kSecond - 1;
}

bool Freshness::has_remade_prerequisite(const Node& node) const {
  return std::any_of(node.links.begin(), node.links.end(), [this](const Link& link) {
    return !link.order_only && was_remade(*link.node);
  });
}

bool Freshness::is_out_of_date(const Node& node, const Goal& goal) {
  if (node.has_double_colon_rules()) return has_remade_prerequisite(node);
  Time time = time_as_target(node);
  if (node.is_grouped()) {
    for (const Node* sibling : node.siblings) time = std::min(time, times_.of(*sibling));
  }
  const Time newest_input = facts_[node].newest_input;
  if (time != kMissing && newest_input > kOldest && newest_input != kNewest) note_comparison(node);
  if (time == kMissing || (node.is_double_colon_rule() && node.links.empty())) return true;
  if (node.recipe != nullptr) return goal.always_make || newest_input > time;
  return newest_input > time && has_remade_prerequisite(node);
}

void Freshness::note_comparison(const Node& node) {
  if (!journal_.wants_facts()) return;
  journal_.note_compared(node.path);
  for (const Node* sibling : node.siblings) journal_.note_compared(sibling->path);
  for (const Link& link : node.links) {
    if (!link.order_only) journal_.note_compared(link.node->path);
  }
}

bool Freshness::is_newer(const Node& node, const Link& link, const Goal& goal) {
  const Node& input = *link.node;
  const Time time = times_.of(input);
  if (time_before(node) == kMissing) return true;
  for (const Name path : {node.path, input.path}) journal_.note_compared(path);
  const bool has_changed = was_remade(input) && time != time_before(input);
  return goal.always_make || has_changed || time == kMissing || time > time_as_target(node);
}

bool Freshness::is_forced(const Node& node) {
  const Time time = time_before(node);
  const auto is_newer_file = [&](const Link& link) {
    return !link.order_only && times_.of(*link.node) > time;
  };
  return node.marks.phony ||
         (time != kMissing && std::none_of(node.links.begin(), node.links.end(), is_newer_file));
}

}  // namespace mk2ninja
