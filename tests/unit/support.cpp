#include "support.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "make/eval/reader.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/make/graph/target_variables.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja::test {

namespace fs = std::filesystem;

TemporaryDirectory::TemporaryDirectory() : previous_(current_directory()) {
  std::string name = fs::temp_directory_path() / "mk2ninja-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw Error(concat(name, ": ", error_text(errno)));
  change_directory(name);
  path_ = current_directory();
}

TemporaryDirectory::~TemporaryDirectory() {
  std::error_code ignored;
  fs::current_path(previous_, ignored);
  fs::remove_all(path_, ignored);
}

void write_file(const std::string& path, std::string_view text) {
  fs::create_directories(parent_directory(path));
  replace_file(path, text);
}

void create_files(std::string_view oldest_first) {
  Time time = 1'000'000'000 * kSecond;
  for (const std::string& path : words_of(oldest_first)) {
    write_file(path);
    touch_file(path, time += 10 * kSecond);
  }
}

void InertEffects::perform(Effect& effect) {
  constexpr std::string_view kKinds[] = {"none", "shell", "write", "append", "print", "warn"};
  log.push_back(
      concat(kKinds[static_cast<std::size_t>(effect.kind)], " ", effect.subject, effect.text));
  const auto known = outputs.find(effect.subject);
  effect.output = known != outputs.end() ? known->second : "";
  effect.status = 0;
}

void Project::start_reading(std::string_view text) {
  read_everything(evaluator, {.make_command = "make", .directory = current_directory()});
  read_makefile_text(evaluator, Name("Makefile"), std::string(text), true);
}

void Project::read(std::string_view text) {
  start_reading(text);
  finish_reading(evaluator);
}

Observations Project::observe(std::string_view text) {
  observer.start_recording();
  start_reading(text);
  effects.log.clear();
  return observer.take_observations();
}

Node& Project::reach(std::string_view name, Node* parent) {
  return resolver.reach(resolver.graph().node(Name(name)), parent);
}

ExpandedRecipe Project::recipe_of(Node& node) {
  if (node.recipe == nullptr) return {};
  Automatics automatics(evaluator, node);
  const InRecipe in_recipe(evaluator, resolver.scopes().of(node), automatics);
  return expand_recipe(evaluator, *node.recipe);
}

std::string error_from(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return concat(error.location() ? error.location().str() + ": " : "", error.what());
  }
  return {};
}

std::string output_of(const std::function<void()>& action) {
  const Descriptor file = anonymous_file();
  {
    std::fflush(nullptr);
    const Descriptor out(dup(STDOUT_FILENO));
    const Descriptor err(dup(STDERR_FILENO));
    const Defer restore([&] {
      dup2(out.get(), STDOUT_FILENO);
      dup2(err.get(), STDERR_FILENO);
    });
    dup2(file.get(), STDOUT_FILENO);
    dup2(file.get(), STDERR_FILENO);
    action();
  }
  return take_content(file);
}

Strings words_of(std::string_view text) {
  Strings words;
  for (const std::string_view word : Words(text)) words.emplace_back(word);
  return words;
}

}  // namespace mk2ninja::test
