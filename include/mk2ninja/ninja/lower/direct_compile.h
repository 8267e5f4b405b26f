// Most edges are compiles, and for a small file one more process costs a twentieth of its time.
// GCC and Clang need no runner: they leave nothing in the background, and never half an object. So
// Ninja's shell can replace itself with one of them.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "mk2ninja/ninja/lower/foreseen_recipes.h"
#include "mk2ninja/os/environment.h"

namespace mk2ninja {

struct DirectCompile {
  /// Commands such as `echo` and `mkdir`, each followed by `&&`.
  std::string before;
  std::string compile;
};

class DirectCompiles {
 public:
  explicit DirectCompiles(const Environment& environment) : environment_(environment) {}

  /// The recipe as text for a shell, if it ends in such a compile and does nothing risky before.
  std::optional<DirectCompile> of(const Node& node, const ForeseenRecipe& foreseen);

 private:
  bool is_real_compiler(const std::string& name, const EnvironmentChanges& exported);

  const Environment& environment_;
  std::unordered_map<std::string, bool> known_;
};

}  // namespace mk2ninja
