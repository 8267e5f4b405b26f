// What the unit tests and the fuzz targets share.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja::test {

/// A new, empty directory, which is the current one for as long as this exists.
class TemporaryDirectory {
 public:
  TemporaryDirectory();
  ~TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string previous_;
  std::string path_;
};

/// Also makes the directories that lead to the file.
void write_file(const std::string& path, std::string_view text = {});
/// Makes an empty file for each word. All lie in the past, and each is newer than the one before.
void create_files(std::string_view oldest_first);

class CapturingConsole final : public Console {
 public:
  std::string out;
  std::string err;

 protected:
  void emit(Stream stream, std::string_view text) override {
    (stream == Stream::out ? out : err) += text;
  }
};

/// Runs nothing and writes nothing.
class InertEffects final : public Effects {
 public:
  void perform(Effect& effect) override;

  std::map<std::string, std::string> outputs;  ///< What each command is said to print.
  Strings log;  ///< One entry for each effect, such as `shell date` or `print hello`.
};

/// An evaluator and a resolver with an empty environment, and effects that do nothing. It is on
/// the real disk, unless it is made as `Project project{fake.host()}`.
struct Project {
  /// Reads `text` under the name `Makefile`. The database is not finished yet.
  void start_reading(std::string_view text);
  void read(std::string_view text);
  /// Like `start_reading`, and gives what that has seen. The log of effects starts afresh.
  Observations observe(std::string_view text);
  /// The resolved node for a target.
  Node& reach(std::string_view name, Node* parent = nullptr);
  ExpandedRecipe recipe_of(Node& node);

  Host host;
  Environment environment;
  InertEffects effects;
  Observer observer{effects, host};
  MakeOptions options;
  Database database;
  Evaluator evaluator{database, options, observer, environment, 0};
  Resolver resolver{evaluator};
};

/// The Error that `action` throws, as `file:line: message`. Empty if it throws none.
std::string error_from(const std::function<void()>& action);
/// All that the process and its children write to either stream during `action`.
std::string output_of(const std::function<void()>& action);
Strings words_of(std::string_view text);

}  // namespace mk2ninja::test
