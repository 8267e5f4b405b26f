// The part of the planner that turns an expanded recipe into one shell command, which keeps make's
// rules for running it. Ninja shows that under -v and after a failure, so it reads like the recipe:
//
//     out: in ; ./gen            . .mk2ninja/env; recipe out # ./gen
//     a.o: a.c ; cc -c a.c       . .mk2ninja/env; compile cc -c a.c # Makefile:2
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/secrets.h"
#include "planner.h"
#include "speculated_recipes.h"

namespace mk2ninja {

// Most edges are compiles, and for a small file one more process costs a twentieth of its time.
// GCC and Clang need no runner: they leave nothing in the background, and never half an object. So
// Ninja's shell can replace itself with one of them.

struct DirectCompile {
  /// Commands such as `echo` and `mkdir`, each followed by `&&`.
  std::string before;
  std::string compile;
};

class DirectCompiles {
 public:
  explicit DirectCompiles(const Environment& environment) : environment_(environment) {}

  /// The recipe as text for a shell, if it ends in such a compile and does nothing risky before.
  std::optional<DirectCompile> of(const Node& node, const SpeculatedRecipe& speculated);

 private:
  bool is_real_compiler(const std::string& name, const EnvironmentChanges& exported);

  const Environment& environment_;
  std::unordered_map<std::string, bool> known_;
};

class NativeCommands {
 public:
  /// The scripts, the links and the rows for the recipe runner go into `plan`.
  NativeCommands(const Analysis& analysis, const PlanContext& context, Plan& plan);

  /// `edge` has its outputs, and the number for a copy of the depfile if there is one.
  void write(const Node& node, Edge& edge);
  /// Stores the rule for the history. Call it for each target that has any edge, after those that
  /// it needs.
  void write_rule(const Node& node, Name change_stamp);

 private:
  bool is_small_compile(const Node& node) const;
  std::optional<std::string> as_direct_compile(const Node& node, const Edge& edge);
  std::string through_runner(const Node& node, const Edge& edge);
  RecipeCall call_without_steps(const Node& node) const;

  const Analysis& analysis_;
  const PlanContext& context_;
  const Session& session_;
  Plan& plan_;
  std::optional<DirectCompiles> direct_compiles_;
  PrivateValues private_values_;
  Secrets secrets_;
  NodeSet small_compiles_;
};

// The script that every native command sources. It sets the exported variables, and defines the
// shell functions `recipe` and `compile`, which native_command.h shows in use.

std::string render_prologue(const Analysis& analysis, const PlanContext& context);

}  // namespace mk2ninja
