// Reads the input as a makefile, resolves its targets, and expands their recipes ahead of time.
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/compdb/line_compiles.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/make/graph/target_variables.h"
#include "sandbox.h"
#include "support.h"

namespace mk2ninja::test {

namespace {

constexpr std::size_t kMostNodes = 48;

void foresee(Project& project, Node& node) {
  Evaluator& evaluator = project.evaluator;
  const Scope* scope = project.resolver.scopes().of(node);
  Automatics automatics(evaluator, node);
  Speculation speculation;
  const InRecipe in_recipe(evaluator, scope, automatics);
  evaluator.context.speculation = &speculation;
  const ExpandedRecipe recipe = expand_recipe(evaluator, *node.recipe);
  exported_variables(evaluator);
  find_compile_commands(lines_of(recipe.commands));
  for (const Command& command : recipe.commands) {
    recipe.shell.arguments(command.text, command.ignores_errors);
    read_compiles(lex_shell_line(command.text));
    dry_run_script_of(command.text,
                      [](const ShellCommand& each, LineEdits&) { return may_compile(each); });
  }
}

class Walk {
 public:
  explicit Walk(Project& project) : project_(project) {}

  void visit(Node& written, Node* parent) {
    if (count_ >= kMostNodes || !seen_.insert(written)) return;
    ++count_;
    Node& node = project_.resolver.reach(written, parent);
    if (&node != &written && !seen_.insert(node)) return;
    for (const Prerequisite& prerequisite : std::vector(node.prerequisites)) {
      visit(*prerequisite.node, &node);
    }
    if (node.recipe != nullptr) error_from([&] { foresee(project_, node); });
  }

 private:
  Project& project_;
  NodeSet seen_;
  std::size_t count_ = 0;
};

void evaluate(std::string_view text) {
  Project project;
  // Setting up the built-in rules and variables costs more than most inputs do.
  project.options.no_builtin_variables = text.size() % 4 != 0;
  error_from([&] {
    project.read(text);
    std::vector<Name> names = goals_of(project.evaluator);
    for (const Target& target : project.database.targets()) names.push_back(target.name);
    Walk walk(project);
    for (const Name name : names) walk.visit(project.resolver.graph().node(name), nullptr);
  });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return run_confined(evaluate, data, size);
}

}  // namespace mk2ninja::test
