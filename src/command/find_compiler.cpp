#include "mk2ninja/command/find_compiler.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

bool is_named_like_compiler(const Invocation& call) {
  return call.row != nullptr && call.row->operands == Operands::compiled &&
         guess::is_compiler(call.program());
}

/// Looks for a compiler among the arguments of a program that may be a launcher of unknown name.
std::size_t find_behind_unknown_launcher(const Invocation& call) {
  const Strings& words = call.words;
  for (std::size_t at = call.start + 1; at < words.size(); ++at) {
    const ProgramRow* row = find_row_for_word(words[at]);
    // A source such as `a.cc` ends like a compiler.
    if (row != nullptr && row->operands == Operands::compiled && !words[at].starts_with('-') &&
        !contains(words[at], '=') && !contains(file_part(words[at]), ".c") &&
        !takes_next_word(compiler_row(), words[at - 1])) {
      return at;
    }
  }
  return kNotFound;
}

/// A compiler of unknown name gives itself away by its options.
bool has_options_of_compiler(const Invocation& compiler, Recognition recognition) {
  if (compiler.has(Meaning::writes_depfile)) return true;
  const std::string output = compiler.last_value_of(Meaning::output);
  return recognition == Recognition::generous &&
         (guess::is_object_file(output) || output.ends_with(".s"));
}

}  // namespace

const ProgramRow& compiler_row() {
  static const ProgramRow& row = *find_row("cc");
  return row;
}

std::size_t find_compiler(const Invocation& call, Recognition recognition) {
  const auto is_other_script = [](const Invocation::Wrapper& wrapper) {
    return wrapper.row->operands == Operands::command_and_more &&
           wrapper.row->family != Family::libtool;
  };
  if (recognition == Recognition::strict &&
      std::any_of(call.wrappers.begin(), call.wrappers.end(), is_other_script)) {
    return kNotFound;
  }
  if (is_named_like_compiler(call)) return call.start;
  if ((!has(call.words, "-c") && !has(call.words, "-S")) ||
      guess::only_mentions_commands(file_part(call.program()))) {
    return kNotFound;
  }
  if (recognition == Recognition::generous) {
    const std::size_t launched = find_behind_unknown_launcher(call);
    if (launched != kNotFound) return launched;
  }
  return has_options_of_compiler(as_compiler_call(call.words, call.start), recognition) ? call.start
                                                                                        : kNotFound;
}

Invocation as_compiler_call(const Strings& words, std::size_t start) {
  return Invocation::as(compiler_row(),
                        {words.begin() + static_cast<std::ptrdiff_t>(start), words.end()});
}

std::optional<Invocation> compiler_call_in(Invocation call, Recognition recognition) {
  const std::size_t start = find_compiler(call, recognition);
  if (start == kNotFound) return std::nullopt;
  // Most compiles have no wrapper, and have been read already.
  if (start == 0 && is_named_like_compiler(call)) return call;
  return as_compiler_call(call.words, start);
}

bool stops_before_linking(const Invocation& compiler) {
  return compiler.has(Meaning::makes_object) || compiler.has(Meaning::makes_assembly);
}

bool only_compiles(const Invocation& call) {
  if (!is_named_like_compiler(call) || !call.is_understood() || !call.has_only_plain_wrappers() ||
      (contains(call.program(), '/') && !call.program().starts_with('/'))) {
    return false;
  }
  bool has_input = false;
  for (const auto& [meaning, value] : call.arguments) {
    if (meaning != Meaning::operand) continue;
    if (value.starts_with('@')) return false;  // That file has more options.
    has_input |= guess::is_source_file(value) || guess::is_object_file(value);
  }
  return has_input;
}

}  // namespace mk2ninja
