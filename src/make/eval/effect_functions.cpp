// The functions that do something besides yielding text.
#include <cerrno>

#include "functions.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/eval/shell.h"
#include "reader.h"

namespace mk2ninja {

namespace {

void shell(const Call& call) {
  if (!call.evaluator.defers(Deferred::shell)) {
    call.out += run_shell(call.evaluator, call.arguments[0], TrailingNewlines::drop_all);
  }
}

void info(const Call& call) {
  call.evaluator.say({.text = std::move(call.arguments[0])}, Deferred::info);
}

void warning(const Call& call) {
  call.evaluator.say({Stream::err, call.evaluator.context.line, std::move(call.arguments[0])},
                     Deferred::warning);
}

void error(const Call& call) {
  if (!call.evaluator.defers(Deferred::error)) {
    throw Error(call.evaluator.context.line, call.arguments[0]);
  }
}

void read_from(const Call& call, Name path) {
  if (call.arguments.size() > 1) call.evaluator.fail("file: too many arguments");
  const FileContent content = call.evaluator.observer.read(path);
  if (content.error == ENOENT) return;
  if (content.error != 0) {
    throw Error(call.evaluator.context.line, concat(content.stamp.exists() ? "read: " : "open: ",
                                                    path.text(), ": ", error_text(content.error)));
  }
  std::string_view text = content.text;
  if (text.ends_with('\n')) text.remove_suffix(text.ends_with("\r\n") ? 2 : 1);
  call.out += text;
}

void file(const Call& call) {
  if (call.evaluator.defers(Deferred::file)) return;
  const std::string_view operation = call.arguments[0];
  if (!operation.starts_with('<') && !operation.starts_with('>')) {
    call.evaluator.fail(concat("file: invalid file operation: ", operation));
  }
  const bool appends = operation.starts_with(">>");
  const std::string_view path = trim(operation.substr(appends ? 2 : 1));
  if (path.empty()) call.evaluator.fail("file: missing filename");
  if (operation.starts_with('<')) return read_from(call, Name(path));
  Effect effect{.kind = appends ? Effect::Kind::append : Effect::Kind::write,
                .subject = std::string(path)};
  if (call.arguments.size() > 1) {
    effect.text = std::move(call.arguments[1]);
    if (!effect.text.ends_with('\n')) effect.text += '\n';
  }
  call.evaluator.observer.perform(effect);
  if (effect.status != 0) throw Error(call.evaluator.context.line, effect.output);
}

/// Recognises `X = $(eval X := $(shell foo-config --flags))$(X)`, which only puts off a question to
/// the toolchain until the answer is needed. Asking early changes nothing, and the answer is
/// watched like that of any `$(shell)` outside a recipe.
bool is_lazy_toolchain_query(Evaluator& evaluator, const Assignment& assignment) {
  constexpr std::string_view kStart = "$(shell ";
  const Variable* variable = evaluator.innermost_variable();
  const std::string_view value = trim(assignment.value);
  if (variable == nullptr || assignment.name != variable->name.text() ||
      assignment.op != Operator::simple || !value.starts_with(kStart) ||
      skip_reference(value, 0) != value.size() || !evaluator.context.speculation->is_exact()) {
    return false;
  }
  const auto words = split_simple_command(
      evaluator.expand(value.substr(kStart.size(), value.size() - kStart.size() - 1)));
  return evaluator.context.speculation->is_exact() && words && words->size() > 1 &&
         !contains(words->front(), '/') && guess::is_toolchain_query(words->front());
}

void eval_ahead_of_time(Evaluator& evaluator, std::string_view text) {
  if (trim(text).empty()) return;
  const auto assignment = contains(trim(text), '\n') ? std::nullopt : parse_assignment(text);
  if (assignment && is_lazy_toolchain_query(evaluator, *assignment)) {
    const ScopedValue for_real(evaluator.context.speculation, nullptr);
    return read_text(evaluator, text);
  }
  evaluator.defers(Deferred::eval);
  Speculation& speculation = *evaluator.context.speculation;
  if (!assignment) {
    speculation.evals_more = true;
    return;
  }
  const Name name(evaluator.expand(assignment->name));
  if (assignment->op == Operator::append || assignment->op == Operator::conditional) {
    evaluator.find(name);
  }
  evaluator.expand(assignment->value);
  speculation.assigned.push_back(name);
}

void eval(const Call& call) {
  if (call.evaluator.context.speculation != nullptr) {
    return eval_ahead_of_time(call.evaluator, call.arguments[0]);
  }
  read_text(call.evaluator, call.arguments[0]);
}

constexpr Function kEffectFunctions[] = {
    {{"shell", 0, 1}, shell}, {{"info", 0, 1}, info}, {{"warning", 0, 1}, warning},
    {{"error", 0, 1}, error}, {{"file", 1, 2}, file}, {{"eval", 0, 1}, eval},
};

}  // namespace

std::span<const Function> effect_functions() { return kEffectFunctions; }

}  // namespace mk2ninja
