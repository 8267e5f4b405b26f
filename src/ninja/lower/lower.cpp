#include "lower.h"

#include "console_recipes.h"
#include "depfiles.h"
#include "hazards.h"
#include "mk2ninja/audit/order_gate.h"
#include "mk2ninja/exec/session.h"
#include "planner.h"

namespace mk2ninja {
namespace {

/// What has been noted of a file so far. Each value covers those before it.
enum class Watched : std::uint8_t { nothing, existence, time };

void observe(Session& session, Node& node, bool is_input, NodeMap<Watched>& seen,
             MakefileRules& rules) {
  Observer& observer = session.context.observer;
  const bool has_commands = node.recipe != nullptr && !trim(node.recipe->text).empty();
  if (!is_input && !has_commands && node.prerequisites.empty()) return;
  const Watched needed =
      is_input || !node.prerequisites.empty() ? Watched::time : Watched::existence;
  if (seen[node] >= needed) return;
  seen[node] = needed;
  if (needed == Watched::time) {
    observer.note_time(node.path);
  } else {
    observer.exists(node.path.text());
  }
  Builder& builder = session.builder();
  if (builder.is_done(node) && builder.outcome_of(node) == Outcome::success) {
    rules.made.push_back(node.name);
  }
  const Time time = node.marks.phony ? kMissing : stamp_of(node.path.c_str()).modified;
  if (time == kMissing && (node.marks.target || has_commands) && !node.is_made_on_demand()) {
    rules.always_run = true;
  }
  // No stamp tells what these options make of the times.
  rules.always_run |=
      has_commands && (session.options.always_make || session.options.check_symlink_times);
  for (const Prerequisite& prerequisite : node.prerequisites) {
    observe(session, *prerequisite.node, true, seen, rules);
    // A recipe that leaves its target alone runs again next time.
    rules.always_run |= has_commands && !prerequisite.order_only && time != kMissing &&
                        stamp_of(prerequisite.node->path.c_str()).modified > time;
  }
}

Analysis analyse(Session& session, const TranslationOptions& options, const Layout& layout) {
  const Database& database = session.database;
  Observer& observer = session.context.observer;
  Analysis found{.makefiles_read_goals = database.modes.read_goals,
                 .default_goal = session.options.goals.empty() ? session.default_goal() : ""};

  // What would make do?
  const LearnedOrder order = learned_order_of(session);
  session.context.events.begin_phase("resolve rules");
  const Survey& survey = found.survey = survey_graph(session, order);
  session.context.events.begin_phase("lower");
  Speculator speculator(session.evaluator, session.resolver.scopes());
  const SpeculatedRecipes& recipes = found.recipes = speculate_recipes(survey, speculator);
  found.secondary_files = find_skipped_files(survey);

  // What kind of edge can do that for each target?
  Roles first_roles =
      choose_roles(survey, recipes, found.secondary_files, RegexSet(options.fallback, "--fallback"),
                   observer, session.resolver);
  found.depfiles =
      find_compiler_depfiles(survey, recipes, first_roles, database, observer.observations());
  found.claims = claim_names(survey, first_roles, layout);
  const Roles& roles = found.roles =
      fall_back_for_shared_files(std::move(first_roles), survey, found.claims, found.depfiles);
  found.learned_waits = lower_learned_order(order, survey, roles);

  // Which goals would Ninja get wrong with those edges?
  Hazards hazards = roles.hazards;
  append(hazards, find_shared_evals(survey, recipes, speculator));
  append(hazards, found.learned_waits.hazards);
  append(hazards, find_file_hazards(survey, recipes, roles, found.learned_waits, database.modes));
  const BuildFacts build{session.options, found.makefiles_read_goals, options.track_commands};
  const Handovers& handovers = found.handovers =
      choose_handovers(survey, recipes, roles, hazards, build, speculator);
  found.different_as_goals = found.learned_waits.different_as_goals;
  append(found.different_as_goals, find_files_with_other_variables_as_goals(
                                       survey, recipes, handovers, database.modes, speculator));

  // What else does each edge need?
  found.outputs = choose_outputs(survey, recipes, roles, observer.observations());
  found.console_recipes = find_console_recipes(survey, recipes, roles);
  const Time after_all_built_so_far = file_clock() + 1;
  found.changed_commands =
      find_changed_commands(survey, recipes, roles, handovers, database.variables,
                            CommandHistory::load(layout), after_all_built_so_far);
  return found;
}

/// Also has the session's observer note the files that the rules looked at.
MakefileRules observe_makefile_rules(Session& session) {
  MakefileRules rules;
  NodeMap<Watched> seen;
  for (const Goal& goal : session.makefile_goals()) {
    observe(session, *goal.node, false, seen, rules);
  }
  return rules;
}

}  // namespace

Lowering lower(Session& session, const TranslationOptions& options, Settings settings) {
  const BuildContext& build = session.context;
  const Layout layout(options.output);
  Analysis analysis = analyse(session, options, layout);

  // Only now have all recipes been expanded, and have read what they need of the environment.
  settings.save_environment(session.database, build.environment);
  settings.save_names(build.environment);
  settings.save_directory(session.setup.invocation.directory, build.environment);

  const PlanContext context{session, options, settings, layout, session.resolver.scopes()};
  Plan plan = trim_plan(plan_edges(analysis, context), layout);
  for (const Name path : plan.watched_files) build.observer.exists(path.text());
  return {std::move(analysis), std::move(settings), std::move(plan),
          observe_makefile_rules(session)};
}

}  // namespace mk2ninja
