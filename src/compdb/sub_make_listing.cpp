#include "mk2ninja/compdb/sub_make_listing.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/compdb/line_compiles.h"

namespace mk2ninja {
namespace {

// Finds the calls of make in a recipe line, also those that do not go through `$(MAKE)`.

bool is_make(std::string_view program) {
  return guess::is_make(file_part(program)) || guess::expands_to_make(program);
}

/// Whether the text may call make. This looks into quotes too, as for `sh -c 'cd a; make'`. `make`
/// is the value of `$(MAKE)`.
bool mentions_make(std::string_view text, std::string_view make) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char c) { return contains(";&|()<>'\"`", c); }, ' ');
  for (const std::string_view word : Words(spaced)) {
    // A path such as `build/make` is more often a directory.
    if (is_make(word) && (!contains(word, '/') || is_regular_file(std::string(word)))) return true;
  }
  return !make.empty() && !is_make(make) && contains(text, make);
}

/// If the command is a call of make, which may stand behind `env` and the like, this puts
/// `replacement` in the place of make and returns true.
bool replace_make(const ShellCommand& command, const std::string& replacement, LineEdits& edits) {
  std::vector<const ShellWord*> words;
  for (const ShellWord& word : command.words) {
    if (word.role == ShellWord::Role::argument) words.push_back(&word);
  }
  const Invocation call = Invocation::of(command);
  const bool is_ours = call.program() == program_path() && call.start + 1 < words.size() &&
                       words[call.start + 1]->text == "--run";
  if ((!is_ours && !is_make(call.program())) || !call.has_only_plain_wrappers()) return false;
  if (is_ours) edits.replace(words[call.start + 1]->raw, "");
  // A sub-make is the same without any wrapper but `env`.
  for (const auto& [row, begin, end] : call.wrappers) {
    if (row->family == Family::env) continue;
    for (std::size_t at = begin; at < end; ++at) edits.replace(words[at]->raw, "");
  }
  edits.replace(words[call.start]->raw, replacement);
  return true;
}

constexpr std::string_view kPartial = "partial";

/// A makefile may recurse until a file appears, and here none does.
constexpr int kDeepestListing = 24;

// After a `cd` that fails, the rest of the line would run in the wrong place.
constexpr std::string_view kListingPrelude =
    R"(exec 9>&-; cd() { command cd "$@" || { for mk2ninja_to do :; done; )"
    R"(case $mk2ninja_to in /*) ;; *) mk2ninja_to=$PWD/$mk2ninja_to; esac; )"
    R"(printf '%s\tthe directory is not there yet\n' "$mk2ninja_to" >>LOG; exit; }; }; )";

/// The value of `$(MAKE)`, which the makefile may have set to a program of its own.
std::string make_command_of(Evaluator& evaluator) {
  Speculation speculation;
  const ScopedValue speculating(evaluator.context.speculation, &speculation);
  try {
    return std::string(trim(evaluator.value_of(evaluator.names.make)));
  } catch (const Error&) {
    return {};
  }
}

/// Lists the compiles of targets, and follows their calls of make.
class GoalLister {
 public:
  GoalLister(Session& session, CompileDatabase& database, ListingCall call)
      : session_(session),

        call_(std::move(call)),
        lister_(session, database, CompileLister::Guesses::renew),
        make_(make_command_of(session.evaluator)) {}

  void list(Node& node) {
    if (node.recipe == nullptr) return;
    RecipeSpeculation speculation(session_.evaluator, session_.resolver, node);
    lister_.add(speculation, call_.is_partial);
    for (const Command& command : speculation.recipe().commands) {
      if (mentions_make(command.text, make_)) follow(command, speculation);
    }
  }

  /// Lists all that the goal needs, in make's order.
  void walk(Node& goal) {
    std::vector<std::pair<Node*, std::size_t>> stack;
    const auto enter = [&](Node& node) {
      if (seen_.insert(node)) stack.emplace_back(&node, 0);
    };
    for (enter(goal); !stack.empty();) {
      Node& node = *stack.back().first;
      if (const std::size_t next = stack.back().second++; next < node.prerequisites.size()) {
        Node& needed = session_.resolver.reach(*node.prerequisites[next].node, &node);
        node.prerequisites[next].node = &needed;
        enter(needed);
      } else {
        stack.pop_back();
        list(node);
      }
    }
  }

  /// Returns false if a makefile that the build would make first is needed.
  bool check_makefiles() {
    for (const Makefile& makefile : session_.database.makefiles) {
      Node& node = session_.resolver.graph().node(makefile.name);
      // The rules that keep makefiles current compile nothing that the goals do not.
      if (!node.marks.phony) seen_.insert(node);
      if (makefile.error == 0 || guess::is_depfile(makefile.name.text())) continue;
      if (makefile.optional && session_.resolver.reach(node, nullptr).recipe == nullptr) continue;
      note(concat("'", makefile.name.text(), "' is not there yet"));
      if (!makefile.optional) return false;
      call_.is_partial = true;
    }
    return true;
  }

 private:
  void note(std::string_view reason) const {
    note_unlisted(call_, session_.setup.invocation.directory, reason);
  }

  void follow(const Command& command, RecipeSpeculation& speculation) {
    if (try_to_follow(command.text, speculation)) return;
    note(concat("only a build can tell how ", command.location.str(), " calls make"));
  }

  /// Returns false if the line may have a sub-make that it has not reached.
  bool try_to_follow(std::string_view line, RecipeSpeculation& speculation) {
    const Shell& shell = speculation.recipe().shell;
    ListingCall call = call_;
    bool hides_make = false;
    const Substitute substitute = [&](const ShellCommand& command, LineEdits& edits) {
      if (replace_make(command, call.format(), edits)) return true;
      hides_make |= mentions_make(join(command.arguments(), " "), make_);
      return false;
    };
    std::optional<DryRunScript> script = dry_run_script_of(line, substitute);
    if (!script || !speaks_posix(shell)) return false;
    if (!script->has_substitute) return !hides_make;
    Strings environment = session_.context.environment.for_child(speculation.exported());
    if (speculation.is_partial() || script->skips_script) {
      call.is_partial = true;
      script = dry_run_script_of(line, substitute);
    }
    const std::uint64_t logged = stamp_of(call.log).size;
    const std::string prelude = replace_all(kListingPrelude, "LOG", shell_quote(call.log));
    ask_shell(shell, prelude + script->text, std::move(environment));
    // If the dry run left something out and no sub-make has logged, that may be the reason.
    const bool has_skipped = script->skips_program || speculation.is_partial();
    return !hides_make && !(has_skipped && stamp_of(call.log).size == logged);
  }

  Session& session_;

  ListingCall call_;
  CompileLister lister_;
  std::string make_;
  NodeSet seen_;
};

/// Notes this make in the log. Returns whether the same one has been listed before.
bool is_repeated(const Session& session, const ListingCall& call) {
  Hash hash = hash_bytes(join(format_arguments(session.setup.options), "\n"),
                         hash_bytes(session.setup.invocation.directory));
  for (const auto& [name, value] : session.context.environment.entries()) {
    if (name == "MAKELEVEL" || name == "PWD" || guess::is_shell_bookkeeping(name)) continue;
    hash = hash_bytes(concat(name, "=", value), hash);
  }
  const std::string line = to_hex(hash) + "\n";
  const bool is_known = contains(read_file(call.log).text, line);
  return !append_to_file(call.log, line) || is_known;
}

/// Prints the first message of `note_unlisted` about each directory.
void report_unlisted(const Session& session, const ListingCall& call) {
  const std::string text = read_file(call.log).text;
  std::set<std::string> reported;
  for (const std::string_view logged : split(text)) {
    const std::string line = replace_all(logged, kUnknownText, "...");
    const std::size_t tab = line.find('\t');
    const std::string directory = normalize_path(std::string_view(line).substr(0, tab));
    if (tab == kNotFound || !reported.insert(directory).second) continue;
    session.context.console.warn(concat("cannot list all compiles of '",
                                        path_from(session.setup.invocation.directory, directory),
                                        "' before a build: ", line.substr(tab + 1)));
  }
}

}  // namespace

std::string ListingCall::format() const {
  return join(
      {shell_quote(program_path()), std::string(kListCompilesOption), shell_quote(compile_database),
       shell_quote(state_folder), shell_quote(log), std::string(is_partial ? kPartial : "whole")},
      " ");
}

ListingCall ListingCall::take_from(Strings& words) {
  constexpr std::ptrdiff_t kOwnWords = 4;
  if (std::ssize(words) < kOwnWords) {
    throw Error(concat(kListCompilesOption, " is for the commands that mk2ninja starts"));
  }
  ListingCall call{words[0], words[1], words[2], words[3] == kPartial};
  words.erase(words.begin(), words.begin() + kOwnWords);
  return call;
}

void note_unlisted(const ListingCall& call, std::string_view directory, std::string_view reason) {
  append_to_file(call.log, concat(directory, "\t", take_line(reason), "\n"));
}

void list_sub_makes(Session& session, CompileDatabase& database,
                    std::span<const TranslatedRecipe> recipes) {
  const auto is_listed = [](const TranslatedRecipe& each) {
    return each.is_wanted && each.may_hide_compiles();
  };
  if (std::ranges::none_of(recipes, is_listed)) return;
  const TreeSettings& tree = session.setup.tree;
  const ListingCall call{tree.compile_database, tree.state_folder,
                         join_path(tree.state_folder, "listing-" + std::to_string(process_id()))};
  replace_file(call.log, "", Visibility::owner_only);
  const Defer remove([&call] { remove_file(call.log); });
  GoalLister lister(session, database, call);
  for (const TranslatedRecipe& each : recipes) {
    if (is_listed(each)) lister.list(*each.node);
  }
  report_unlisted(session, call);
}

void list_goals(Session& session, CompileDatabase& database, const ListingCall& call) {
  if (is_repeated(session, call)) return;
  if (session.setup.level > kDeepestListing) throw Error("its sub-makes nest too deep");
  read_everything(session.evaluator, session.setup.invocation);
  finish_reading(session.evaluator);
  publish_makeflags(session.evaluator);
  session.resolver.scopes().look_ahead();
  const std::vector<Makefile>& makefiles = session.database.makefiles;
  const bool has_makefile =
      std::ranges::any_of(makefiles, [](const Makefile& each) { return each.error == 0; });
  GoalLister lister(session, database, call);
  if (!lister.check_makefiles()) return;
  const std::vector<Name> goals = goals_of(session.evaluator);
  if (goals.empty()) throw Error(has_makefile ? "it has no targets" : "it has no makefile yet");
  for (const Name name : goals) {
    Node& goal = session.resolver.reach(session.resolver.graph().node(name), nullptr);
    if (goal.recipe == nullptr && !goal.marks.target && !entry_exists(goal.path.str())) {
      note_unlisted(call, session.setup.invocation.directory,
                    has_makefile ? concat("it has no rule for '", name.text(), "'")
                                 : "it has no makefile yet");
    }
    lister.walk(goal);
  }
}

}  // namespace mk2ninja
