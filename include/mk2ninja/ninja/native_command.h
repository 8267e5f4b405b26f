// Turns an expanded recipe into one shell command that keeps make's rules for running it. Ninja
// shows that under -v and after a failure, so it reads like the recipe:
//
//     out: in ; ./gen            . .mk2ninja/env; recipe out # ./gen
//     a.o: a.c ; cc -c a.c       . .mk2ninja/env; compile cc -c a.c # Makefile:2
//
// The prologue sets the exported variables, and defines the two functions.
#pragma once

#include <string>

#include "mk2ninja/host/private_values.h"
#include "mk2ninja/ninja/direct_compile.h"
#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

class NativeCommands {
 public:
  NativeCommands(const Lowering& lowering, const Layout& layout, const Settings& settings,
                 Plan& plan);

  /// `edge` has its outputs, and the number for a copy of `depfile` if there is one.
  void write(const Node& node, Name depfile, Edge& edge);

 private:
  std::optional<std::string> as_direct_compile(const Node& node, const Edge& edge, Name depfile);
  std::string through_runner(const Node& node, const Edge& edge, Name depfile);
  RecipeCall call_without_steps(const Node& node) const;
  std::string extra_exports(const EnvironmentChanges& environment) const;

  const Lowering& lowering_;
  const Layout& layout_;
  const Settings& settings_;
  Plan& plan_;
  DirectCompiles direct_compiles_;
  PrivateValues private_values_;
};

}  // namespace mk2ninja
