// Turns an expanded recipe into one shell command that keeps make's rules for running it.
//
//     out: in ; ./gen            . PROLOGUE; recipe --target out --do ./gen
//     a.o: a.c ; cc -c a.c       . PROLOGUE; exec cc -c a.c
//
// The prologue sets the exported variables, and defines `recipe` as a call to the recipe runner.
#pragma once

#include <string>

#include "mk2ninja/ninja/direct_compile.h"
#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

class NativeCommands {
 public:
  NativeCommands(const Lowering& lowering, const Layout& layout, const Settings& settings,
                 Parts& parts);

  /// `edge` has its outputs, and the place for a copy of `depfile` if there is one.
  std::string of(const Node& node, const Edge& edge, Name depfile);

 private:
  std::optional<std::string> as_direct_compile(const Node& node, const Edge& edge, Name depfile);
  std::string through_runner(const Node& node, const Edge& edge, Name depfile) const;
  std::string print_messages(const Foreseen& foreseen) const;
  std::string run_commands(const Node& node, const Edge& edge, Name depfile);
  std::string extra_exports(const EnvironmentChanges& environment) const;

  const Lowering& lowering_;
  const Settings& settings_;
  Parts& parts_;
  DirectCompiles direct_compiles_;
  std::string prologue_text_;
  std::string prologue_;
};

}  // namespace mk2ninja
