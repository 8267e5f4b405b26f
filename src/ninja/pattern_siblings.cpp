#include "mk2ninja/ninja/pattern_siblings.h"

#include "mk2ninja/os/files.h"

namespace mk2ninja {

bool PatternSiblings::are_in_step() const {
  Time newest_input = kMissing;
  for (const Name input : inputs) {
    newest_input = std::max(newest_input, stamp_of(input.c_str()).modified);
  }
  const auto is_up_to_date = [newest_input](Name target) {
    const Stamp stamp = stamp_of(target.c_str());
    return stamp.exists() && stamp.modified >= newest_input;
  };
  const auto count = std::count_if(targets.begin(), targets.end(), is_up_to_date);
  return count == 0 || count == std::ssize(targets);
}

}  // namespace mk2ninja
