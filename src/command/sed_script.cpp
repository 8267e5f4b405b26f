#include "mk2ninja/command/sed_script.h"

#include <algorithm>

namespace mk2ninja {
namespace {

void skip_any(std::string_view characters, std::string_view& script) {
  script.remove_prefix(std::min(script.find_first_not_of(characters), script.size()));
}

/// Takes a delimiter, and that many parts which each end in it.
bool take_parts(int parts, std::string_view& script) {
  if (script.empty()) return false;
  std::size_t at = 1;
  for (; parts > 0; ++at) {
    if (at >= script.size()) return false;
    if (script[at] == script[0]) --parts;
    if (script[at] == '\\') ++at;
  }
  script.remove_prefix(std::min(at, script.size()));
  return true;
}

bool take_addresses(std::string_view& script) {
  constexpr std::string_view kOfAddresses = "0123456789$,~+! \t";
  for (skip_any(kOfAddresses, script); script.starts_with('/'); skip_any(kOfAddresses, script)) {
    if (!take_parts(1, script)) return false;
  }
  return true;
}

bool take_command(std::string_view& script) {
  if (!take_addresses(script) || script.empty()) return false;
  const char command = script.front();
  script.remove_prefix(1);
  if (command == 's' || command == 'y') {
    if (!take_parts(2, script)) return false;
    skip_any("gpiIM0123456789", script);
  } else if (!contains("dDpPnNgGhHxqQ={}", command)) {
    return false;
  }
  skip_any(" \t", script);
  return command == '{' || script.empty() || contains(";\n}", script.front());
}

}  // namespace

bool only_edits_text(std::string_view script) {
  for (skip_any("; \t\n", script); !script.empty(); skip_any("; \t\n", script)) {
    if (!take_command(script)) return false;
  }
  return true;
}

bool only_edits_text(const Invocation& sed) {
  if (sed.has(Meaning::script_file)) return false;
  if (sed.has(Meaning::script)) return only_edits_text(join(sed.values_of(Meaning::script), "\n"));
  const Strings operands = sed.values_of(Meaning::operand);
  return operands.empty() || only_edits_text(operands.front());
}

}  // namespace mk2ninja
