#include "mk2ninja/ninja/native_command.h"

#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/recipe_call.h"

namespace mk2ninja {

namespace {

/// The kernel allows 128 KiB in one argument, and Ninja passes the command as one.
constexpr std::size_t kLongestCommand = 100'000;

// `compile TARGET DEPFILE COPY COMMAND...` needs the runner only to copy the depfile. Where the
// copy is a link to it, as before a first build, it starts the compiler at once.
constexpr std::string_view kFunctions = R"sh(recipe_newline='
'
recipe_says() { printf '%s\n' "$1"; }
recipe() { exec RUNNER "$@"; }
compile() {
  recipe_target=$1 recipe_depfile=$2 recipe_copy=$3
  shift 3
  [ -h "$recipe_copy" ] && exec "$@"
  recipe --target "$recipe_target" --depfile "$recipe_depfile" "$recipe_copy" --do "$@"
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

// In `ninja clean all`, Ninja decides what `all` needs before `clean` has run.
constexpr std::string_view kWarnOfLaterGoals = R"sh(warn_of_later_goals() {
  case " $(tr '\0' ' ' 2>/dev/null </proc/$PPID/cmdline)" in *" $1 "[!-]*)
    echo "warning: Ninja judged the later goals before '$1' ran; run it again to build them" >&2
  esac
}
)sh";

// Succeeds if the executor has made the target. Most runs of Ninja name no goal, and need not ask.
constexpr std::string_view kMadeForUnusualGoal = R"sh(made_for_unusual_goal() {
  read -r ninja_call </proc/$PPID/cmdline
  case $ninja_call in *ninja|*ninja-j[0-9]|*ninja-j[0-9][0-9]) return 1 ;; esac
  EXECUTOR "$1"
  case $? in 0) return 0 ;; 1) return 1 ;; *) exit 2 ;; esac
}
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

/// A manifest cannot hold a newline, so the prologue has one in a variable.
std::string quote_all(const Strings& words) {
  std::string text;
  for (const std::string& word : words) {
    text.append(text.empty() ? "" : " ").append(shell_quote(word));
  }
  return contains(text, '\n') ? replace_all(text, "\n", R"('"$recipe_newline"')") : text;
}

}  // namespace

NativeCommands::NativeCommands(const Lowering& lowering, const Layout& layout,
                               const Settings& settings, Parts& parts)
    : lowering_(lowering),
      settings_(settings),
      parts_(parts),
      direct_compiles_(lowering.session.runtime.environment) {
  prologue_text_ = concat("[ -e ", layout.call_done("$PPID"), " ] && exit\n", kFindJobserver);
  EnvironmentChanges environment = lowering.foresight.common_environment();
  for (const auto& [name, value] : settings.environment) {
    if (value) environment.try_emplace(name, value);
  }
  for (const auto& [name, value] : environment) {
    prologue_text_ += export_statement(name, value) + "\n";
  }
  if (const ReuseMode mode = lowering.options.reuse_mode(); mode != ReuseMode::on) {
    prologue_text_ += concat("export ", kReuseVariable, "=", word_for(mode), "\n");
  }
  const std::string program = shell_quote(program_path());
  prologue_text_ +=
      replace_all(kFunctions, "RUNNER",
                  concat(program, " ", kRecipeOption, " ", shell_quote(layout.manifest()), " ",
                         quote_all(RecipeCall{.default_goal = lowering.default_goal()}.format())));
  prologue_text_ += kWarnOfLaterGoals;
  if (!lowering.unusual_goals.empty()) {
    prologue_text_ +=
        replace_all(kMadeForUnusualGoal, "EXECUTOR",
                    concat(program, " ", EdgeOrigin{layout.manifest(), settings.id()}.format(), " ",
                           EdgeCall{EdgeCall::Kind::unusual}.format()));
  }
}

std::string NativeCommands::of(const Node& node, const Edge& edge, Name depfile) {
  const Decision& decision = lowering_.decisions[node];
  if (decision.foreseen.does_nothing()) return ":";
  if (prologue_.empty()) prologue_ = concat(". ", parts_.script(prologue_text_), "; ");
  std::string command = print_messages(decision.foreseen) + run_commands(node, edge, depfile);
  if (decision.looks_at_goals) {
    command = concat("made_for_unusual_goal ", shell_quote(escape_line_breaks(node.name.text())),
                     " || { ", command, "; }");
  }
  if (node.marks.phony && contains(node.name.text(), "clean")) {
    command = concat("warn_of_later_goals ", shell_quote(node.name.text()), "; ", command);
  }
  command = concat(prologue_, command);
  const bool fits = command.size() <= kLongestCommand && command.find_first_of("\r\n") == kNotFound;
  return fits ? command : concat(". ", parts_.script(command + "\n"));
}

std::string NativeCommands::print_messages(const Foreseen& foreseen) const {
  std::string text;
  for (const Message& message : foreseen.messages) {
    const bool is_warning = message.stream == Stream::err;
    std::string line =
        is_warning ? lowering_.session.runtime.console.format(message.location, message.text)
                   : message.text + "\n";
    line.pop_back();
    text += concat(quote_all({"recipe_says", line}), is_warning ? " >&2; " : "; ");
  }
  return text;
}

std::string NativeCommands::run_commands(const Node& node, const Edge& edge, Name depfile) {
  const Foreseen& foreseen = lowering_.decisions[node].foreseen;
  if (foreseen.recipe.commands.empty()) return ":";
  const std::optional<std::string> compile = as_direct_compile(node, edge, depfile);
  return extra_exports(*foreseen.environment) +
         (compile ? *compile : through_runner(node, edge, depfile));
}

std::optional<std::string> NativeCommands::as_direct_compile(const Node& node, const Edge& edge,
                                                             Name depfile) {
  const Decision& decision = lowering_.decisions[node];
  const std::vector<Command>& commands = decision.foreseen.recipe.commands;
  const auto is_ignored = [&](const Command& command) {
    return may_fail(command, node, lowering_.session.evaluator);
  };
  // After an interrupt, Ninja deletes only what it knows by its own name.
  if (edge.outputs.front() != node.name ||
      std::any_of(commands.begin(), commands.end(), is_ignored)) {
    return std::nullopt;
  }
  const std::optional<DirectCompile> direct = direct_compiles_.of(node, decision);
  if (!direct) return std::nullopt;
  if (!depfile) return concat(direct->before, "exec ", direct->compile);
  if (!lowering_.session.runtime.observer.directories().exists(node.name.text())) {
    parts_.link_once(edge.depfile, depfile.text());
  }
  return concat(direct->before,
                quote_all({"compile", node.name.str(), depfile.str(), edge.depfile}), " ",
                direct->compile);
}

std::string NativeCommands::through_runner(const Node& node, const Edge& edge, Name depfile) const {
  RecipeCall call{.depfile = depfile.str(), .depfile_copy = edge.depfile};
  const auto add_target = [&call](const Node* target) {
    if (target->may_be_deleted()) call.targets.push_back(target->name.str());
  };
  add_target(&node);
  std::for_each(node.siblings.begin(), node.siblings.end(), add_target);
  call.deletes_on_error = !call.targets.empty() && lowering_.session.database.modes.delete_on_error;
  if (lowering_.survey.visits[node].root == 0 && !lowering_.options.no_reuse) {
    call.skippable = node.name.str();
    call.is_forced = node.marks.phony || std::any_of(node.links.begin(), node.links.end(), forces);
  }
  const ExpandedRecipe& recipe = lowering_.decisions[node].foreseen.recipe;
  for (const Command& command : recipe.commands) {
    Strings arguments = arguments_of(command, recipe.shell, lowering_.session.database.modes);
    if (arguments.empty()) continue;
    call.steps.push_back(
        {std::move(arguments), may_fail(command, node, lowering_.session.evaluator)});
  }
  return concat("recipe ", quote_all(call.format()));
}

std::string NativeCommands::extra_exports(const EnvironmentChanges& environment) const {
  const EnvironmentChanges& common = lowering_.foresight.common_environment();
  std::string text;
  if (&environment == &common) return text;
  for (const auto& [name, value] : environment) {
    const auto usual = common.find(name);
    if (usual == common.end() || usual->second != value) {
      text += export_statement(name, value) + "; ";
    }
  }
  for (const auto& [name, value] : common) {
    if (environment.contains(name)) continue;
    const auto saved = settings_.environment.find(name);
    text += export_statement(name,
                             saved != settings_.environment.end() ? saved->second : std::nullopt) +
            "; ";
  }
  return text;
}

}  // namespace mk2ninja
