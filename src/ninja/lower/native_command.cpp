#include "native_command.h"

#include <fmt/format.h>

#include "mk2ninja/compdb/line_compiles.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/history/history.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

/// A line of known tools, written so that it can share a shell with the compile. Nothing if it
/// might disturb that shell, or outlive it.
std::optional<std::string> as_shared_line(const std::string& text) {
  const bool is_tame = text.find_first_of("$`\\\n") == kNotFound && !contains(text, "exec") &&
                       !contains(text, "exit") && !contains(replace_all(text, "&&", ""), '&');
  if (!is_tame) return std::nullopt;
  const std::optional<Strings> words = split_simple_command(text);
  if (!words) return concat("eval ", shell_quote(text));
  // Make starts the program `echo`, which has other options than the shell's own.
  const bool needs_program = text.starts_with("echo -");
  return concat(needs_program ? "env " : "", words->empty() ? ":" : text);
}

/// The kernel allows 128 KiB in one argument, and Ninja passes the command as one.
constexpr std::size_t kLongestCommand = 100'000;

/// Whether the prerequisite is phony, or is like FORCE. A wrong answer costs only a trace.
bool forces(const Prerequisite& prerequisite) {
  const Node& input = *prerequisite.node;
  return !prerequisite.order_only &&
         (input.marks.phony ||
          (input.marks.stated && input.recipe == nullptr && input.prerequisites.empty()));
}

/// A comment in a manifest must fit on one line.
std::string on_one_line(std::string_view text) {
  std::string line = replace_all(text.substr(0, kLongestCommand / 2), "\\\n", "");
  std::ranges::replace_if(
      line, [](char c) { return is_space(c) || c == '\0'; }, ' ');
  return line;
}

// In both cases the check has built all that Ninja was asked for. See cli/check_edge.cpp.
constexpr std::string_view kExitIfAllIsBuilt = "[ -w {folder} ] && [ ! -e {done} ] || exit 0\n";

// Ninja may run under a make, whose jobserver must outlast our own value of MAKEFLAGS.
constexpr std::string_view kFindJobserver = R"sh(recipe_jobserver=
case $MAKEFLAGS in *--jobserver-*)
  set -f
  for recipe_flag in ${MAKEFLAGS%% -- *}; do
    case $recipe_flag in -j*|--jobserver-*|--old-file)
      recipe_jobserver="$recipe_jobserver $recipe_flag"
    esac
  done
  set +f
esac
)sh";

// `compile [NUMBER] COMMAND...` calls the runner. `compile_small TARGET [NUMBER] COMMAND...` does
// without it if the target is missing, which is then all the reason that the history needs. It
// still takes the runner to copy a depfile, and on a terminal to keep the colours. Before a first
// build the copy is a link to the depfile.
constexpr std::string_view kFunctions = R"sh(recipe() {{ exec {run} "$@"; }}
compile() {{
  recipe_copy=
  case $1 in *[!0-9]*) ;; *) recipe_copy={copy}; shift ;; esac
  if [ -n "$recipe_new" ] && [ ! -e {terminal} ] && {{ [ -z "$recipe_copy" ] || [ -h "$recipe_copy" ]; }} &&
    read -r recipe_start recipe_rest 2>/dev/null <{uptime}; then
    printf '{compiled} %s %s\n' "$recipe_start" "$recipe_new" 2>/dev/null >>{log}
    {start}
  fi
  exec {compile} "$recipe_copy" "$@"
}}
recipe_new=
compile_small() {{ [ -e "$1" ] || recipe_new=$1; shift; compile "$@"; }}
)sh";

std::string export_line(const std::string& name, std::optional<std::string> value,
                        const Secrets& secrets) {
  if (!is_identifier(name)) return ":\n";
  if (!value) return fmt::format("unset {}\n", name);
  value = secrets.conceal_value(name, *value);
  if (name != "MAKEFLAGS") return fmt::format("export {}={}\n", name, shell_quote(*value));
  const std::size_t variables = end_of_options_in(*value);
  return fmt::format("export MAKEFLAGS={}\"$recipe_jobserver\"{}\n",
                     shell_quote(value->substr(0, variables)),
                     shell_quote(value->substr(variables)));
}

/// The shell stays, at the cost of one more process, only where a failure may deserve a hint.
std::string start_of_compiler(const Analysis& analysis, const Layout& layout) {
  if (!may_generate_for_compiles(analysis.survey, analysis.recipes, analysis.roles)) {
    return R"(exec "$@")";
  }
  return fmt::format(R"("$@" && exit; exec {} $? "$@")",
                     RecipeCall::start_of(RecipeCall::Form::failed, layout));
}

/// The lines that a recipe with this environment needs after the prologue. Mostly there are none.
std::string render_extra_exports(const EnvironmentChanges& environment,
                                 const EnvironmentChanges& common, const Settings& settings) {
  std::string text;
  if (&environment == &common) return text;
  const Secrets secrets = settings.secrets();
  for (const auto& [name, value] : environment) {
    const auto usual = common.find(name);
    if (usual == common.end() || usual->second != value) text += export_line(name, value, secrets);
  }
  for (const auto& [name, value] : common) {
    if (environment.contains(name)) continue;
    const auto saved = settings.environment.find(name);
    text += export_line(name, saved != settings.environment.end() ? saved->second : std::nullopt,
                        secrets);
  }
  return text;
}

}  // namespace

std::optional<DirectCompile> DirectCompiles::of(const Node& node,
                                                const SpeculatedRecipe& speculated) {
  const ExpandedRecipe& recipe = speculated.recipe;
  // An unknown option may do anything. With modules, the depfile has rules that Ninja cannot parse.
  if (!speculated.is_plain_compile(node) || speculated.effects.runs_unknown_program ||
      !node.siblings.empty() || !recipe.shell.is_default() || recipe.shell.flags != "-c") {
    return std::nullopt;
  }
  DirectCompile direct{.compile = std::string(trim(recipe.commands.back().text))};
  std::string_view words = direct.compile;
  if (!is_one_plain_command(words) ||
      !is_real_compiler(std::string(take_word(words)), *speculated.environment)) {
    return std::nullopt;
  }
  const std::span<const Command> before =
      std::span(recipe.commands).first(recipe.commands.size() - 1);
  // Whatever wrote the target before the compiler did would need the runner's care.
  if (!before.empty() && RecipeEffects::of(lines_of(before)).may_change_files()) {
    return std::nullopt;
  }
  for (const Command& command : before) {
    const std::optional<std::string> line = as_shared_line(std::string(trim(command.text)));
    if (!line) return std::nullopt;
    direct.before += concat(*line, " && ");
  }
  return direct;
}

bool DirectCompiles::is_real_compiler(const std::string& name, const EnvironmentChanges& exported) {
  const auto own_path = exported.find("PATH");
  const std::string search_path = own_path != exported.end()
                                      ? own_path->second.value_or("")
                                      : std::string(environment_.get("PATH"));
  const auto [entry, added] = known_.try_emplace(concat(name, "\n", search_path));
  if (added) entry->second = is_gcc_or_clang(find_program(name, search_path).value_or(""));
  return entry->second;
}

NativeCommands::NativeCommands(const Analysis& analysis, const PlanContext& context, Plan& plan)
    : analysis_(analysis),
      context_(context),
      session_(context.session),
      plan_(plan),

      private_values_(session_.context.environment),
      secrets_(context.settings.secrets()) {
  // A direct compile passes through no RecipeRun, so a feature that needs one switches it off here.
  // Only the runner can put the secrets back into the environment and the command.
  if (secrets_.empty()) direct_compiles_.emplace(session_.context.environment);
}

void NativeCommands::write(const Node& node, Edge& edge) {
  const SpeculatedRecipe& speculated = analysis_.recipes[node];
  if (speculated.does_nothing()) {
    edge.command = ":";
    return;
  }
  edge.command = concat(". ", context_.layout.prologue(), "; ");
  std::string exports = render_extra_exports(
      *speculated.environment, *analysis_.recipes.common_environment, context_.settings);
  if (!exports.empty()) {
    edge.command += concat(". ", plan_.parts.script(std::move(exports)), "; ");
  }
  if (const std::optional<std::string> compile = as_direct_compile(node, edge)) {
    edge.command += *compile;
    edge.place = speculated.recipe.commands.back().location;
    if (!edge.place) edge.command += " # built-in rule";
  } else {
    edge.command += through_runner(node, edge);
  }
}

std::optional<std::string> NativeCommands::as_direct_compile(const Node& node, const Edge& edge) {
  const Name depfile = analysis_.depfiles[node];
  const SpeculatedRecipe& speculated = analysis_.recipes[node];
  const std::vector<Command>& commands = speculated.recipe.commands;
  const auto needs_runner = [&](const Command& command) {
    return may_fail(command, node, session_.evaluator) ||
           shown_text(command, node, session_.evaluator, private_values_) != command.text;
  };
  if (!direct_compiles_) return std::nullopt;
  // After an interrupt, Ninja deletes only what it knows by its own name.
  if (edge.outputs.front() != node.name || commands.empty() || !speculated.messages.empty() ||
      std::ranges::any_of(commands, needs_runner)) {
    return std::nullopt;
  }
  const std::optional<DirectCompile> direct = direct_compiles_->of(node, speculated);
  if (!direct || notes_compiles(speculated.recipe, session_.setup)) {
    return std::nullopt;
  }
  const bool is_small = is_small_compile(node);
  std::string text =
      concat(direct->before,
             is_small ? concat("compile_small ", shell_quote(node.name.text()), " ") : "compile ",
             edge.copy_number, depfile ? " " : "", direct->compile);
  if (text.size() > kLongestCommand || contains(text, '\r') || text.ends_with('\\')) {
    return std::nullopt;
  }
  if (is_small) small_compiles_.insert(node);
  if (is_small && depfile && !session_.context.observer.directories().exists(node.name.text())) {
    plan_.parts.link_once(context_.layout.depfile_copy(edge.copy_number), depfile.text());
  }
  return text;
}

// Only the runner can tell the history when a compile has ended, how much memory it took and what
// its sources were. For a small one memory is no concern, and the runner of the link does the rest.
bool NativeCommands::is_small_compile(const Node& node) const {
  constexpr std::uint64_t kLargestSource = 4096;
  const std::string& source = analysis_.recipes[node].compiles.front().source;
  return node.parent != nullptr && !node.parent->marks.phony &&
         analysis_.roles[*node.parent].role == Role::native && source.ends_with(".c") &&
         session_.context.host.disk.stamp(source.c_str()).size <= kLargestSource;
}

void NativeCommands::write_rule(const Node& node, Name change_stamp) {
  EdgeRule rule{.place = node.recipe != nullptr ? node.recipe->location : Location(),
                .is_phony = node.marks.phony,
                .has_recipe = node.recipe != nullptr,
                .depfile = analysis_.depfiles[node]};
  for (const Node* sibling : node.siblings) rule.siblings.push_back(sibling->name);
  for (const Prerequisite& prerequisite : node.prerequisites) {
    EdgeRule::Input input = EdgeRule::Input::of(prerequisite);
    if (input.is_from_depfile && prerequisite.depfile == rule.depfile && !input.has_recipe) {
      continue;
    }
    input.is_small_compile = small_compiles_.contains(*prerequisite.node);
    rule.inputs.push_back(input);
  }
  if (change_stamp) rule.inputs.push_back({change_stamp});
  plan_.recipes.add(node.name, rule);
}

std::string NativeCommands::through_runner(const Node& node, const Edge& edge) {
  const SpeculatedRecipe& speculated = analysis_.recipes[node];
  RecipeCall call = call_without_steps(node);
  if (const Name depfile = analysis_.depfiles[node]) {
    call.depfile = depfile.str();
    call.depfile_copy = context_.layout.depfile_copy(edge.copy_number);
  }
  std::string shown;
  for (const Command& command : speculated.recipe.commands) {
    const Command started = with_compile_notes(command, speculated.recipe.shell, session_.setup);
    Strings arguments = arguments_of(started, speculated.recipe.shell, session_.database.modes);
    if (arguments.empty()) continue;
    call.steps.push_back({std::move(arguments), may_fail(command, node, session_.evaluator),
                          command.location.str_or_builtin()});
    shown += concat(shown.empty() ? " # " : "; ",
                    trim(shown_text(command, node, session_.evaluator, private_values_)));
  }
  plan_.recipes.add(call);
  return concat("recipe ", shell_quote(escape_line_breaks(call.name)),
                on_one_line(secrets_.conceal(shown)));
}

RecipeCall NativeCommands::call_without_steps(const Node& node) const {
  RecipeCall call{.name = node.name.str(), .default_goal = analysis_.default_goal};
  const auto add_target = [&call](const Node* target) {
    if (target->may_be_deleted()) call.targets.push_back(target->name.str());
  };
  add_target(&node);
  std::ranges::for_each(node.siblings, add_target);
  call.deletes_on_error = !call.targets.empty() && session_.database.modes.delete_on_error;
  call.is_skippable = analysis_.survey.is_under_default_goals(node) && !context_.options.no_reuse;
  call.is_forced = node.marks.phony || std::ranges::any_of(node.prerequisites, forces);
  for (const Message& message : analysis_.recipes[node].messages) {
    const bool is_warning = message.stream == Stream::err;
    call.messages.push_back({is_warning
                                 ? session_.context.console.format(message.location, message.text)
                                 : message.text + "\n",
                             is_warning});
  }
  return call;
}

std::string render_prologue(const Analysis& analysis, const PlanContext& context) {
  const Layout& layout = context.layout;
  std::string text = fmt::format(kExitIfAllIsBuilt, fmt::arg("folder", layout.folder()),
                                 fmt::arg("done", layout.call_done("$PPID")));
  text += kFindJobserver;
  const Secrets secrets = context.settings.secrets();
  text += render_way_to_secrets(secrets, context.settings);
  EnvironmentChanges environment = *analysis.recipes.common_environment;
  for (const auto& [name, value] : context.settings.environment) {
    if (value) environment.try_emplace(name, value);
  }
  for (const auto& [name, value] : environment) text += export_line(name, value, secrets);
  if (const ReuseMode mode = context.options.reuse_mode(); mode != ReuseMode::on) {
    text += export_line(std::string(kReuseVariable), std::string(word_for(mode)), {});
  }
  return text +
         fmt::format(
             kFunctions, fmt::arg("run", RecipeCall::start_of(RecipeCall::Form::run, layout)),
             fmt::arg("compile", RecipeCall::start_of(RecipeCall::Form::compile, layout)),
             fmt::arg("copy", layout.depfile_copy("$1")), fmt::arg("terminal", layout.terminal()),
             fmt::arg("start", start_of_compiler(analysis, layout)),
             fmt::arg("uptime", kUptimeFile), fmt::arg("compiled", BuildLog::kDirectCompile),
             fmt::arg("log", History::present_log_in(History::folder_in(kStateFolder))));
}

}  // namespace mk2ninja
