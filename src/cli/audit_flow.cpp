// `mk2ninja --audit`: a serial build under the tracer, and what follows from it.
#include "mk2ninja/audit/audit_report.h"
#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/trace/tracer.h"

namespace mk2ninja {

namespace {

/// An audit that finds a race or an unlisted input exits with 1.
constexpr ExitCode kFoundSomething = ExitCode::out_of_date;

/// An audit is one serial build, in the makefile's own order.
void fit_for_audit(CommandLine& line) {
  MakeOptions& options = line.make;
  if (options.only_pretends()) {
    throw Error("--audit must run the recipes, and does not go with -n, -q or -t");
  }
  if (line.needs_translation()) {
    throw Error(
        "--audit does not translate, and does not go with --explain, --graph or --track-commands");
  }
  options.jobs.reset();
  options.jobs_on_command_line = false;
  options.jobserver_auth.clear();
  options.shuffle.clear();
}

/// An error ends only the build, since the recipes that ran before it are still worth judging.
ExitCode build(Program& program, const Strings& words) {
  const ExitCode code =
      reporting_errors(program.runtime.console, [&] { return run_make(program, words); });
  if (program.session) program.session->wind_down();
  program.runtime.console.leave_directory();
  program.runtime.console.announce_directory("");
  return code;
}

/// Merges the races into the learned order. Returns whether that order has any pair now.
bool save_order(Runtime& runtime, const std::vector<Race>& races, BuildOrder& order,
                const std::string& tree) {
  const std::string path = order_file_in(runtime.setup.tree.state_folder);
  std::vector<SavedPair> earlier;
  try {
    earlier = parse_order(path, read_file(path));
  } catch (const Error& error) {
    if (!error.location()) throw;
    runtime.console.warn(error.location(), "warning: the learned order is damaged; starting anew");
  }
  const std::vector<SavedPair> pairs = update_order(earlier, races, order, tree);
  if (pairs.empty()) {
    remove_file(path);
  } else {
    if (!is_directory(runtime.setup.tree.state_folder)) Layout(kDefaultManifest).create();
    update_file(path, format_order(pairs));
  }
  return !pairs.empty();
}

/// Reports the races and unlisted inputs, and saves the order. Returns whether there were any.
bool report_findings(Runtime& runtime, const std::vector<MakeLog>& makes) {
  const std::string tree(parent_directory(runtime.setup.tree.state_folder));
  const ProjectFiles project(tree, makes);
  BuildOrder order(makes);
  const std::vector<Race> races = find_races(order, project);
  const std::vector<Finding> findings = gather_findings(races);
  const UnlistedInputs inputs = find_unlisted_inputs(order, project, races);

  Console& console = runtime.console;
  const AuditReport report(order, tree);
  Strings parts;
  for (const Finding& finding : findings) parts.push_back(report.describe(finding));
  parts.insert(parts.end(), {report.describe(inputs), report.describe_blind_spots()});
  std::erase(parts, "");
  if (!parts.empty()) console.print("\n" + join(parts, "\n"));

  const AuditReport::Coverage coverage = report.coverage();
  console.message(concat("audited ", counted(coverage.recipes_run, "recipe"), ": ",
                         counted(findings.size(), "race"), ", ",
                         counted(inputs.size(), "unlisted input"), "."));
  if (save_order(runtime, races, order, tree)) {
    console.message(
        concat("ninja and --run -j keep the order in ", order_file_in(kStateFolder), "."));
  }
  if (coverage.files_up_to_date > coverage.files_made) {
    console.message(concat("most targets were up to date (",
                           std::to_string(coverage.files_up_to_date), " of ",
                           std::to_string(coverage.files_up_to_date + coverage.files_made),
                           "), and so not judged; clean first, and audit again."));
  }
  return !findings.empty() || !inputs.empty();
}

}  // namespace

ExitCode audit(Program& program, const Strings& words) {
  Runtime& runtime = program.runtime;
  fit_for_audit(program.command_line);
  if (const std::string why = why_tracing_fails(); !why.empty()) {
    throw Error(concat("--audit cannot trace commands here: ", why));
  }
  runtime.lead_audit();
  const ExitCode code = build(program, words);
  const std::vector<MakeLog> makes = runtime.audit.collect();
  const auto has_run_recipes = [](const MakeLog& make) {
    return std::ranges::any_of(make.targets, &TargetLog::has_run);
  };
  if (code == ExitCode::success) return report_findings(runtime, makes) ? kFoundSomething : code;
  if (std::ranges::any_of(makes, has_run_recipes)) {
    report_findings(runtime, makes);
    runtime.console.warn("the build failed, so the audit covers only what ran.");
  }
  return ExitCode::failure;
}

}  // namespace mk2ninja
