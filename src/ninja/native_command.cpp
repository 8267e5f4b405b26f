#include "mk2ninja/ninja/native_command.h"

#include "mk2ninja/exec/compile_notes.h"
#include "mk2ninja/ninja/made_files.h"

namespace mk2ninja {

namespace {

/// The kernel allows 128 KiB in one argument, and Ninja passes the command as one.
constexpr std::size_t kLongestCommand = 100'000;

// `compile [NUMBER] COMMAND...` needs the runner to copy a depfile, and on a terminal to keep the
// colours. Before a first build the copy is a link to the depfile, and the compiler starts at once.
constexpr std::string_view kFunctions = R"sh(recipe() { exec @RUN@ "$@"; }
compile() {
  recipe_copy=
  case $1 in *[!0-9]*) ;; *) recipe_copy=@COPY@; shift ;; esac
  [ ! -e @TERMINAL@ ] && { [ -z "$recipe_copy" ] || [ -h "$recipe_copy" ]; } && @START@
  exec @COMPILE@ "$recipe_copy" "$@"
}
)sh";

// Ninja may run under a make, whose jobserver must outlast our own value of MAKEFLAGS.
constexpr std::string_view kFindJobserver = R"sh(recipe_jobserver=
case $MAKEFLAGS in *--jobserver-*)
  set -f
  for recipe_flag in ${MAKEFLAGS%% -- *}; do
    case $recipe_flag in -j*|--jobserver-*) recipe_jobserver="$recipe_jobserver $recipe_flag"; esac
  done
  set +f
esac
)sh";

std::string export_statement(const std::string& name, const std::optional<std::string>& value) {
  if (!is_identifier(name)) return ":";
  if (!value) return concat("unset ", name);
  if (name != "MAKEFLAGS") return concat("export ", name, "=", shell_quote(*value));
  const std::size_t variables = std::min(value->find(" -- "), value->size());
  return concat("export MAKEFLAGS=", shell_quote(value->substr(0, variables)),
                "\"$recipe_jobserver\"", shell_quote(value->substr(variables)));
}

/// A phony prerequisite, or one like FORCE.
bool forces(const Link& link) {
  const Node& input = *link.node;
  return !link.order_only && (input.marks.phony || (input.marks.stated && input.recipe == nullptr &&
                                                    input.links.empty()));
}

std::string prologue_for(const Lowering& lowering, const Layout& layout, const Settings& settings) {
  // In either case the check has built all that Ninja was asked for.
  std::string text = concat("[ -w ", layout.folder(), " ] && [ ! -e ", layout.call_done("$PPID"),
                            " ] || exit 0\n", kFindJobserver);
  EnvironmentChanges environment = lowering.foresight.common_environment();
  for (const auto& [name, value] : settings.environment) {
    if (value) environment.try_emplace(name, value);
  }
  for (const auto& [name, value] : environment) text += export_statement(name, value) + "\n";
  if (const ReuseMode mode = lowering.options.reuse_mode(); mode != ReuseMode::on) {
    text += concat("export ", kReuseVariable, "=", word_for(mode), "\n");
  }
  std::string functions = replace_all(kFunctions, "@COPY@", layout.depfile_copy("$1"));
  functions = replace_all(functions, "@TERMINAL@", layout.terminal());
  // The shell stays, at the cost of one more process, only where a failure may deserve a hint.
  functions = replace_all(
      functions, "@START@",
      may_generate_for_compiles(lowering.survey, lowering.decisions)
          ? concat(R"({ "$@" && exit; exec )", RecipeTable::failure_call(layout), R"( $? "$@"; })")
          : R"(exec "$@")");
  functions = replace_all(functions, "@RUN@", RecipeTable::run_call(layout));
  return text + replace_all(functions, "@COMPILE@", RecipeTable::compile_call(layout));
}

/// For a comment in a manifest.
std::string on_one_line(std::string_view text) {
  std::string line = replace_all(text.substr(0, kLongestCommand / 2), "\\\n", "");
  std::replace_if(
      line.begin(), line.end(), [](char c) { return is_space(c) || c == '\0'; }, ' ');
  return line;
}

}  // namespace

NativeCommands::NativeCommands(const Lowering& lowering, const Layout& layout,
                               const Settings& settings, Plan& plan)
    : lowering_(lowering),
      layout_(layout),
      settings_(settings),
      plan_(plan),
      direct_compiles_(lowering.session.runtime.environment),
      private_values_(lowering.session.runtime.environment) {
  plan.prologue = prologue_for(lowering, layout, settings);
}

void NativeCommands::write(const Node& node, Name depfile, Edge& edge) {
  const Foreseen& foreseen = lowering_.decisions[node].foreseen;
  if (foreseen.does_nothing()) {
    edge.command = ":";
    return;
  }
  edge.command = concat(". ", layout_.prologue(), "; ");
  if (std::string exports = extra_exports(*foreseen.environment); !exports.empty()) {
    edge.command += concat(". ", plan_.parts.script(std::move(exports)), "; ");
  }
  if (const std::optional<std::string> compile = as_direct_compile(node, edge, depfile)) {
    edge.command += *compile;
    edge.place = foreseen.recipe.commands.back().location;
    if (!edge.place) edge.command += " # built-in rule";
  } else {
    edge.command += through_runner(node, edge, depfile);
  }
}

std::optional<std::string> NativeCommands::as_direct_compile(const Node& node, const Edge& edge,
                                                             Name depfile) {
  const Decision& decision = lowering_.decisions[node];
  const std::vector<Command>& commands = decision.foreseen.recipe.commands;
  const auto needs_runner = [&](const Command& command) {
    return may_fail(command, node, lowering_.session.evaluator) ||
           shown_text(command, node, lowering_.session.evaluator, private_values_) != command.text;
  };
  // After an interrupt, Ninja deletes only what it knows by its own name.
  if (edge.outputs.front() != node.name || commands.empty() ||
      !decision.foreseen.messages.empty() ||
      std::any_of(commands.begin(), commands.end(), needs_runner)) {
    return std::nullopt;
  }
  const std::optional<DirectCompile> direct = direct_compiles_.of(node, decision);
  if (!direct || notes_compiles(decision.foreseen.recipe, lowering_.session.runtime)) {
    return std::nullopt;
  }
  std::string text =
      concat(direct->before, "compile ", edge.copy_number, depfile ? " " : "", direct->compile);
  if (text.size() > kLongestCommand || contains(text, '\r') || text.ends_with('\\')) {
    return std::nullopt;
  }
  if (depfile && !lowering_.session.runtime.observer.directories().exists(node.name.text())) {
    plan_.parts.link_once(layout_.depfile_copy(edge.copy_number), depfile.text());
  }
  return text;
}

std::string NativeCommands::through_runner(const Node& node, const Edge& edge, Name depfile) {
  const Session& session = lowering_.session;
  const Foreseen& foreseen = lowering_.decisions[node].foreseen;
  RecipeCall call = call_without_steps(node);
  call.depfile = depfile.str();
  if (depfile) call.depfile_copy = layout_.depfile_copy(edge.copy_number);
  std::string shown;
  for (const Command& command : foreseen.recipe.commands) {
    const Command started = with_compile_notes(command, foreseen.recipe.shell, session.runtime);
    Strings arguments = arguments_of(started, foreseen.recipe.shell, session.database.modes);
    if (arguments.empty()) continue;
    call.steps.push_back({std::move(arguments), may_fail(command, node, session.evaluator),
                          command.location ? command.location.str() : "<builtin>"});
    shown += concat(shown.empty() ? " # " : "; ",
                    trim(shown_text(command, node, session.evaluator, private_values_)));
  }
  plan_.recipes.add(call);
  return concat("recipe ", shell_quote(escape_line_breaks(call.name)), on_one_line(shown));
}

RecipeCall NativeCommands::call_without_steps(const Node& node) const {
  const Session& session = lowering_.session;
  RecipeCall call{.name = node.name.str(), .default_goal = lowering_.default_goal()};
  const auto add_target = [&call](const Node* target) {
    if (target->may_be_deleted()) call.targets.push_back(target->name.str());
  };
  add_target(&node);
  std::for_each(node.siblings.begin(), node.siblings.end(), add_target);
  call.deletes_on_error = !call.targets.empty() && session.database.modes.delete_on_error;
  call.is_skippable = lowering_.in_default_goals(node) && !lowering_.options.no_reuse;
  call.is_forced = node.marks.phony || std::any_of(node.links.begin(), node.links.end(), forces);
  for (const Message& message : lowering_.decisions[node].foreseen.messages) {
    const bool is_warning = message.stream == Stream::err;
    call.messages.push_back({is_warning
                                 ? session.runtime.console.format(message.location, message.text)
                                 : message.text + "\n",
                             is_warning});
  }
  return call;
}

std::string NativeCommands::extra_exports(const EnvironmentChanges& environment) const {
  const EnvironmentChanges& common = lowering_.foresight.common_environment();
  std::string text;
  if (&environment == &common) return text;
  for (const auto& [name, value] : environment) {
    const auto usual = common.find(name);
    if (usual == common.end() || usual->second != value) {
      text += export_statement(name, value) + "\n";
    }
  }
  for (const auto& [name, value] : common) {
    if (environment.contains(name)) continue;
    const auto saved = settings_.environment.find(name);
    text += export_statement(name,
                             saved != settings_.environment.end() ? saved->second : std::nullopt) +
            "\n";
  }
  return text;
}

}  // namespace mk2ninja
