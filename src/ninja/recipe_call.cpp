#include "mk2ninja/ninja/recipe_call.h"

#include "mk2ninja/base/error.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kTarget = "--target";
constexpr std::string_view kDeleteOnError = "--delete-on-error";
constexpr std::string_view kDepfile = "--depfile";
constexpr std::string_view kSkippable = "--skippable";
constexpr std::string_view kForced = "--forced";
constexpr std::string_view kDefaultGoal = "--default-goal";
constexpr std::string_view kDo = "--do";
constexpr std::string_view kTry = "--try";
/// The next word belongs to the step, whatever it looks like.
constexpr std::string_view kLiteral = "--literal";

[[noreturn]] void refuse() { throw Error("--recipe is for the commands in a manifest"); }

}  // namespace

Strings RecipeCall::format() const {
  Strings words;
  const auto add = [&words](const auto&... more) { (words.emplace_back(more), ...); };
  for (const std::string& target : targets) add(kTarget, target);
  if (deletes_on_error) add(kDeleteOnError);
  if (!depfile.empty()) add(kDepfile, depfile, depfile_copy);
  if (!skippable.empty()) add(kSkippable, skippable);
  if (is_forced) add(kForced);
  if (!default_goal.empty()) add(kDefaultGoal, default_goal);
  for (const Step& step : steps) {
    add(step.ignores_errors ? kTry : kDo);
    for (const std::string& word : step.arguments) {
      if (is_one_of(word, {kDo, kTry, kLiteral})) add(kLiteral);
      add(word);
    }
  }
  return words;
}

RecipeCall RecipeCall::parse(const Strings& words) {
  RecipeCall call;
  auto at = words.begin();
  const auto next = [&]() -> const std::string& {
    if (at == words.end()) refuse();
    return *at++;
  };
  while (at != words.end()) {
    const std::string& word = next();
    if (word == kDo || word == kTry) {
      call.steps.push_back({{next()}, word == kTry});
      if (call.steps.back().arguments.front() == kLiteral) call.steps.back().arguments = {next()};
    } else if (!call.steps.empty()) {
      call.steps.back().arguments.push_back(word == kLiteral ? next() : word);
    } else if (word == kTarget) {
      call.targets.push_back(next());
    } else if (word == kDeleteOnError) {
      call.deletes_on_error = true;
    } else if (word == kSkippable) {
      call.skippable = next();
    } else if (word == kForced) {
      call.is_forced = true;
    } else if (word == kDefaultGoal) {
      call.default_goal = next();
    } else if (word == kDepfile) {
      call.depfile = next();
      call.depfile_copy = next();
    } else {
      refuse();
    }
  }
  return call;
}

}  // namespace mk2ninja
