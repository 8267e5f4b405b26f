#include "mk2ninja/make/eval/speculation.h"

namespace mk2ninja {

std::string_view spelling_of(Deferred deferred) {
  // clang-format off
  switch (deferred) {
    case Deferred::nothing:             break;
    case Deferred::shell:               return "$(shell)";
    case Deferred::file:                return "$(file)";
    case Deferred::eval:                return "$(eval)";
    case Deferred::error:               return "$(error)";
    case Deferred::info:                return "$(info)";
    case Deferred::warning:             return "$(warning)";
    case Deferred::undefined_variable:  return "an undefined variable";
    case Deferred::wildcard:            return "$(wildcard)";
    case Deferred::realpath:            return "$(realpath)";
    case Deferred::variable_names:      return "$(.VARIABLES)";
    case Deferred::newer_prerequisites: return "$?";
  }
  // clang-format on
  return {};
}

}  // namespace mk2ninja
