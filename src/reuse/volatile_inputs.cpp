#include "mk2ninja/reuse/volatile_inputs.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/os/jobserver.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

bool is_steering_make(std::string_view name) {
  return name.starts_with('M') && is_one_of(name, {"MAKEFLAGS", "MFLAGS", "MAKELEVEL"});
}

// It leaves out what differs from one build to the next for no reason. docs/reuse.md lists it.
std::string part_in_key(std::string_view entry) {
  const std::string_view name = entry.substr(0, entry.find('='));
  if (name == kReuseVariable || name.starts_with(kCacheVariable) ||
      guess::is_shell_bookkeeping(name) || guess::is_benchmark_padding(name)) {
    return "";
  }
  if (guess::is_volatile(name)) {
    const bool has_value = entry.size() > name.size() + 1;
    return guess::is_volatile_switch(name) ? std::string(has_value ? name : entry) : "";
  }
  std::string part;
  // The address of the jobserver stands twice.
  for (const std::string_view option :
       {"--jobserver-auth=", "--sync-mutex=", "--jobserver-auth="}) {
    const std::size_t start = entry.find(option);
    if (start == kNotFound) continue;
    std::string_view rest = entry.substr(start + option.size());
    const std::string_view address = take_word(rest);
    if (option.starts_with("--jobserver") && Jobserver::is_lasting(address)) continue;
    part += entry.substr(0, start + option.size());
    entry = rest;
  }
  return part.append(entry);
}

void VolatileUse::add(std::string_view name) {
  if (name != kTerminalWidth && !guess::is_volatile(name) && !is_steering_make(name)) return;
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
    if (is_steering_make(name)) values_[std::string(name)] = hash_bytes(part_in_key(entry));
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
