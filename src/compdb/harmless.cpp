#include "mk2ninja/compdb/harmless.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/command/recipe_effects.h"

namespace mk2ninja {
namespace {

/// Programs such as sdl2-config answer questions about an installed library. They are too many for
/// the table, so they are known by their names and by the questions that all of them take.
bool asks_for_flags(const Invocation& call) {
  const auto is_question = [](const std::string& word) {
    return is_word_of(word.substr(0, word.find('=')),
                      "--cflags --cppflags --cxxflags --include --includes --includedir --libs "
                      "--libdir --ldflags --static-libs --prefix --exec-prefix --version");
  };
  const std::string_view name = call.program();
  return is_in_usual_place(name) && (name.ends_with("-config") || name.ends_with("_config")) &&
         call.words.size() > 1 &&
         std::all_of(call.words.begin() + 1, call.words.end(), is_question);
}

}  // namespace

bool is_harmless(const ShellCommand& command) {
  const Invocation call = Invocation::of(command);
  if (call.words.empty()) return true;
  if (!call.wrappers.empty() || !command.program()->is_literal) return false;
  if (call.row == nullptr) return asks_for_flags(call);
  if (!call.row->has(kHarmless) || !call.is_understood() || !is_in_usual_place(call.program())) {
    return false;
  }
  if (call.row->operands == Operands::command) {
    return call.words.size() == 1 || call.has(Meaning::only_asks);
  }
  return !call.has(Meaning::output) && !call.has(Meaning::in_place) && !acts_unseen(call);
}

}  // namespace mk2ninja
