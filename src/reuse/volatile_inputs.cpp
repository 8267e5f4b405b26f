#include "mk2ninja/reuse/volatile_inputs.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

void VolatileUse::add(std::string_view name) {
  if (name != kTerminalWidth && !guess::is_volatile(name)) return;
  const auto place = std::ranges::lower_bound(names_, name);
  if (place == names_.end() || *place != name) names_.emplace(place, name);
}

void VolatileUse::add_names_in(std::string_view text) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    for (end = start; end < text.size() && is_word_char(text[end]);) ++end;
    if (text[start] >= 'A' && text[start] <= 'Z') add(text.substr(start, end - start));
  }
}

void VolatileUse::add(const VolatileUse& other) {
  has_all_ |= other.has_all_;
  for (const std::string& name : other.names_) add(name);
}

bool VolatileUse::includes(std::string_view name) const {
  return has_all_ || std::ranges::binary_search(names_, name);
}

VolatileInputs::VolatileInputs(const Launch& launch) {
  values_[std::string(kHostName)] = hash_bytes(host_name());
  Hash& widths = values_[std::string(kTerminalWidth)];
  for (const int descriptor : launch.standard_descriptors()) {
    widths = hash_bytes(std::to_string(terminal_width(descriptor)), widths);
  }
  for (const std::string_view entry : launch.environment) {
    const std::string_view name = entry.substr(0, entry.find('='));
    if (!guess::is_volatile(name)) continue;
    Hash& value = values_[std::string(name)];
    value = hash_bytes(entry, value);
  }
}

Hash VolatileInputs::digest(const VolatileUse& use) const {
  Hash digest = 0;
  for (const auto& [name, value] : values_) {
    if (use.includes(name)) digest = hash_bytes(name, digest ^ value);
  }
  return digest;
}

}  // namespace mk2ninja
