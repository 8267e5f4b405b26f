#include "mk2ninja/ninja/lower/prologue.h"

#include <fmt/format.h>

#include "mk2ninja/ninja/lower/roles.h"
#include "mk2ninja/ninja/saved_call.h"

namespace mk2ninja {

namespace {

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

// `compile [NUMBER] COMMAND...` needs the runner to copy a depfile, and on a terminal to keep the
// colours. Before a first build the copy is a link to the depfile, and the compiler starts at once.
constexpr std::string_view kFunctions = R"sh(recipe() {{ exec {run} "$@"; }}
compile() {{
  recipe_copy=
  case $1 in *[!0-9]*) ;; *) recipe_copy={copy}; shift ;; esac
  [ ! -e {terminal} ] && {{ [ -z "$recipe_copy" ] || [ -h "$recipe_copy" ]; }} && {start}
  exec {compile} "$recipe_copy" "$@"
}}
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
  return fmt::format(R"({{ "$@" && exit; exec {} $? "$@"; }})",
                     RecipeCall::start_of(RecipeCall::Form::failed, layout));
}

}  // namespace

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
             fmt::arg("start", start_of_compiler(analysis, layout)));
}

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

}  // namespace mk2ninja
