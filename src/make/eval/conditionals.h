#pragma once

#include <string_view>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// The `ifeq` and `ifdef` blocks that are open in one file.
class Conditionals {
 public:
  explicit Conditionals(Evaluator& evaluator) : evaluator_(evaluator) {}

  /// Returns false if `keyword` is not a conditional directive.
  bool handle(std::string_view keyword, std::string_view rest);
  bool skipping() const { return !open_.empty() && open_.back().state != State::taking; }
  bool any_open() const { return !open_.empty(); }

 private:
  enum class State { taking, searching, done };
  struct Block {
    State state = State::taking;
    bool seen_else = false;
  };

  bool holds(std::string_view keyword, std::string_view rest);
  void handle_else(std::string_view rest);
  void warn_of_extra_text(std::string_view keyword);
  [[noreturn]] void fail(const std::string& message) const;

  Evaluator& evaluator_;
  std::vector<Block> open_;
};

}  // namespace mk2ninja
