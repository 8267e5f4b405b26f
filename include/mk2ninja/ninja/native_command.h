#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// Turns an expanded recipe into one shell command that keeps make's rules for running it.
class NativeCommands {
 public:
  NativeCommands(Lowering& lowering, const Layout& layout, const Settings& settings, Parts& parts);

  /// `output` is the name that Ninja knows the target by.
  std::string of(const Node& node, const Decision& decision, Name output);

 private:
  std::string lines_of(const Node& node, const Foreseen& foreseen, bool alone) const;
  std::string extra_exports(const EnvironmentChanges& environment) const;

  Lowering& lowering_;
  const Settings& settings_;
  Parts& parts_;
  std::string prologue_text_;
  std::string prologue_;
};

}  // namespace mk2ninja
