#include "mk2ninja/compdb/compile_lister.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/compdb/line_compiles.h"

namespace mk2ninja {
namespace {

// Each compile answers with its directory, the number of its words, and the words. After a `cd` to
// a directory that the build has yet to make, the rest of the line would be in the wrong place.
constexpr std::string_view kPrelude =
    R"(mk2ninja_show() { pwd -P >&9; printf '%s\0' '' $# "$@" >&9; }; )"
    R"(cd() { command cd "$@" || exit; }; )";

constexpr std::string_view kLiteralMark = "@mk2ninja-literal@";

/// The shell gets only the numbers of the literal words, so that one answer serves many lines.
bool show_compile(const ShellCommand& command, LineEdits& edits, Strings& literals) {
  if (!may_compile(command)) return false;
  edits.insert_before(command.program()->raw, "mk2ninja_show ");
  for (const ShellWord& word : command.words) {
    if (word.role != ShellWord::Role::argument || !word.is_literal) continue;
    edits.replace(word.raw, concat(kLiteralMark, std::to_string(literals.size())));
    literals.push_back(word.text);
  }
  return true;
}

std::string_view with_literal(std::string_view word, const Strings& literals) {
  if (!word.starts_with(kLiteralMark)) return word;
  const auto index =
      static_cast<std::size_t>(parse_integer(word.substr(kLiteralMark.size())).value_or(-1));
  return index < literals.size() ? literals[index] : word;
}

std::string_view take_field(std::string_view& text) { return take_until(text, {"\0", 1}); }

std::vector<CompileCommand> parse_shown(std::string_view text, const Strings& literals) {
  std::vector<CompileCommand> compiles;
  while (!text.empty()) {
    std::string_view directory = take_field(text);
    if (directory.ends_with('\n')) directory.remove_suffix(1);
    const std::int64_t count = parse_integer(take_field(text)).value_or(0);
    Strings words;
    while (std::ssize(words) < count && !text.empty()) {
      words.emplace_back(with_literal(take_field(text), literals));
    }
    for (CompileCommand& compile : compiles_of_call(words)) {
      compiles.emplace_back(std::move(compile)).directory = directory;
    }
  }
  return compiles;
}

}  // namespace

RecipeSpeculation::RecipeSpeculation(Evaluator& evaluator, Resolver& resolver, Node& node)
    : evaluator_(evaluator),
      automatics_(evaluator, node),
      in_recipe_(evaluator, resolver.scopes().of(node), automatics_) {
  evaluator.context.speculation = &speculation_;
  try {
    recipe_ = expand_recipe(evaluator, *node.recipe);
  } catch (const Error&) {
    // Make would not have expanded this recipe yet, so the error is not ours to report.
  }
}

EnvironmentChanges RecipeSpeculation::exported() {
  try {
    return exported_variables(evaluator_);
  } catch (const Error&) {
    speculation_.deferred = Deferred::error;
    return {};
  }
}

void CompileLister::add(const ExpandedRecipe& recipe, const Exported& exported, bool is_partial) {
  for (const Command& command : recipe.commands) {
    add_line(command, recipe.shell, exported, is_partial);
  }
}

void CompileLister::add(RecipeSpeculation& speculation, bool is_partial) {
  const Exported exported = [&speculation] { return speculation.exported(); };
  add(speculation.recipe(), exported, is_partial || speculation.is_partial());
}

void CompileLister::add_running(const ExpandedRecipe& recipe, const EnvironmentChanges& exported) {
  const Exported known = [&exported] { return exported; };
  for (const Command& command : recipe.commands) {
    if (with_compile_notes(command, recipe.shell, session_.setup).text != command.text) continue;
    add_line(command, recipe.shell, known, false);
  }
}

CompileLister::Guess CompileLister::guess(std::string_view line, const Shell& shell,
                                          const EnvironmentChanges& exported) {
  Strings literals;
  const std::optional<DryRunScript> script =
      dry_run_script_of(line, [&literals](const ShellCommand& command, LineEdits& edits) {
        return show_compile(command, edits, literals);
      });
  if (!script || !speaks_posix(shell)) return {};
  const Strings environment = session_.context.environment.for_child(exported);
  const Hash question = hash_bytes(concat(shell.program, "\n", shell.flags, "\n", script->text),
                                   hash_bytes(join(environment, "\n")));
  const auto [known, is_new] = answers_.try_emplace(question);
  ShellAnswer& answer = known->second;
  if (is_new) answer = ask_shell(shell, concat(kPrelude, script->text), environment);
  return {parse_shown(answer.text, literals),
          answer.complained || script->skips_script || contains(answer.text, kUnknownText)};
}

void CompileLister::add_line(const Command& command, const Shell& shell, const Exported& exported,
                             bool is_partial) {
  LineCompiles line = read_compiles(lex_shell_line(command.text));
  const std::string& directory = session_.setup.invocation.directory;
  const Hash origin = origin_of(directory, command.text);
  Certainty certainty = Certainty::exact;
  if (line.needs_shell) {
    const auto stored = database_.stored_certainty(session_.setup.tree.state_folder, origin);
    if (stored && (stored == Certainty::exact || guesses_ == Guesses::keep)) {
      return database_.keep(origin);
    }
    Guess guessed = guess(command.text, shell, exported());
    is_partial |= guessed.is_partial || guessed.compiles.empty();
    certainty = Certainty::speculated;
    if (!guessed.compiles.empty()) line.compiles = std::move(guessed.compiles);
  }
  for (const CompileCommand& compile : line.substituted) {
    database_.add(directory, compile,
                  is_partial || line.needs_shell ? Certainty::partial : certainty, origin);
  }
  for (const CompileCommand& compile : line.compiles) {
    database_.add(directory, compile, is_partial ? Certainty::partial : certainty, origin);
  }
}

void CompileCollector::session_prepared(Session& session) {
  session_ = &session;
  lister_.reset();
  if (setup_.tree.compile_database.empty()) return;
  lister_.emplace(session, database_, CompileLister::Guesses::keep);
}

void CompileCollector::target_reached(Node& node, TargetEvent event, std::size_t /*depth*/) {
  if (event == TargetEvent::up_to_date) add_idle(node);
}

void CompileCollector::job_started(Job& job) {
  if (!lister_) return;
  for (JobCommand& command : job.commands) {
    if (command.arguments.empty()) continue;
    const Command noted = with_compile_notes(*command.source, job.recipe.shell, setup_);
    command.arguments = arguments_of(noted, job.recipe.shell, session_->database.modes);
  }
  if (!job.pretence.any()) return lister_->add_running(job.recipe, job.environment);
  // A job that only pretends has no environment, so a speculation works one out if a line needs it.
  RecipeSpeculation speculation(session_->evaluator, session_->resolver, *job.node);
  const auto exported = [&speculation] { return speculation.exported(); };
  lister_->add(job.recipe, exported, false);
}

void CompileCollector::job_ended(const Job& job) {
  if (job.commands.empty() && job.node != nullptr) add_idle(*job.node);
}

void CompileCollector::add_idle(Node& node) {
  const auto is_source = [](const Prerequisite& prerequisite) {
    return guess::is_source_file(prerequisite.node->name.text());
  };
  if (!lister_ || node.recipe == nullptr || std::ranges::none_of(node.prerequisites, is_source)) {
    return;
  }
  RecipeSpeculation speculation(session_->evaluator, session_->resolver, node);
  lister_->add(speculation);
}

void CompileCollector::build_ended() {
  const TreeSettings& tree = setup_.tree;
  if (database_.empty() || tree.compile_database.empty()) return;
  try {
    database_.merge_into(tree.compile_database, tree.state_folder,
                         setup_.invocation.directory + "/");
    context_.reuse.journal.note_content(tree.compile_database);
  } catch (const Error& error) {
    context_.console.warn(concat("warning: ", error.what()));
  }
}

void write_compile_database(const Session& session, std::span<const TranslatedRecipe> recipes,
                            const EnvironmentChanges& saved) {
  const TreeSettings& tree = session.setup.tree;
  CompileDatabase database(CompileDatabase::Author::translation);
  CompileLister lister(session, database, CompileLister::Guesses::renew);
  // The default goals come last, so that they win over another rule for the same source.
  for (const bool is_wanted : {false, true}) {
    database.set_aside();
    for (const TranslatedRecipe& each : recipes) {
      const auto exported = [&each] { return *each.environment; };
      if (each.is_wanted == is_wanted) lister.add(*each.recipe, exported, each.is_partial);
    }
  }
  const bool keeps_others =
      std::ranges::any_of(recipes, std::mem_fn(&TranslatedRecipe::may_hide_compiles));
  store_private_values(saved, tree.compile_database, tree.state_folder);
  database.merge_into(tree.compile_database, tree.state_folder,
                      keeps_others ? std::optional<std::string_view>("/") : std::nullopt);
}

}  // namespace mk2ninja
