#include "mk2ninja/audit/missing_rule.h"

namespace mk2ninja {

bool may_get_rule_later(const Node& node, const LearnedOrder& order) {
  if (!lacks_implicit_rule(node) || node.is_stored()) return false;
  bool is_in_a_pair = false;
  order.walk(node.name, LearnedOrder::Direction::earlier, [&](Name /*first*/, auto& /*pair*/) {
    is_in_a_pair = true;
    return false;
  });
  return is_in_a_pair || !node.marks.target;
}

}  // namespace mk2ninja
