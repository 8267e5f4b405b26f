#include "mk2ninja/audit/recorder.h"

#include <cerrno>

#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/facts/path_walk.h"
#include "mk2ninja/os/proc.h"
#include "recipe_watcher.h"

namespace mk2ninja {
namespace {

// Copies a make's graph into its log, so that the audit can read it after that make has ended.
//
//     prog: a.o .WAIT b.o      The log gets three targets, and two prerequisites from `prog`, of
//     which the
//                              second waits.

class GraphLogger {
 public:
  GraphLogger(const Database& database, MakeLog& log) : database_(database), log_(log) {}

  void run(const std::deque<Node>& nodes) {
    log_.targets.resize(nodes.size());
    for (const Node& node : nodes) {
      if (node.is_resolved() || !node.prerequisites.empty()) describe(node);
      log_.targets[node.id].is_only_in_depfiles = node.parent != nullptr;
    }
    for (const Node& node : nodes) add_all_of(node);
  }

 private:
  void describe(const Node& node) {
    TargetLog& target = log_.targets[node.id];
    target.name = node.name.str();
    target.key = LearnedOrder::key_of(node).str();
    target.found_as = node.path.str();
    target.has_recipe = node.recipe != nullptr;
    target.parent = node.parent != nullptr ? node.parent->id + 1 : 0;
    if (const Location place = rule_location(database_, node)) target.place = place.str();
    if (node.marks.phony) return;
    ResolvedPath file = paths_.resolve(log_.directory, node.path.text(), false);
    target.real_path = file.state.is_link() ? paths_.resolve("/", file.path).path : file.path;
    target.path = std::move(file.path);
  }

  void add_all_of(const Node& node) {
    TargetLog& target = log_.targets[node.id];
    for (const Prerequisite& prerequisite : node.prerequisites) {
      if (prerequisite.node == nullptr) continue;
      target.prerequisites.push_back(
          {prerequisite.node->id, prerequisite.waits, number_of(prerequisite.depfile)});
      log_.targets[prerequisite.node->id].is_only_in_depfiles &=
          static_cast<bool>(prerequisite.depfile);
    }
    // Whatever needs another target of the recipe waits for the one that ran it.
    if (!target.has_run()) return;
    for (const Node* sibling : node.siblings) {
      describe(*sibling);
      log_.targets[sibling->id].prerequisites.push_back({node.id});
    }
  }

  std::uint32_t number_of(Name depfile) {
    if (!depfile) return 0;
    if (numbers_.get(depfile) == 0) {
      log_.depfiles.push_back(paths_.resolve(log_.directory, depfile.text()).path);
      numbers_[depfile] = static_cast<std::uint32_t>(log_.depfiles.size());
    }
    return numbers_.get(depfile);
  }

  const Database& database_;
  MakeLog& log_;
  PathResolver paths_;
  NameMap<std::uint32_t> numbers_;
};

/// Completes a log in which only the times and traces are filled in, each at its node's id.
void add_graph(const Database& database, Graph& graph, MakeLog& log) {
  const auto is_main = [](const Makefile& each) { return each.error == 0 && !each.included_at; };
  const auto main = std::ranges::find_if(database.makefiles, is_main);
  log.makefile = main != database.makefiles.end() ? main->name.str() : "Makefile";
  GraphLogger(database, log).run(graph.nodes());
}

TargetLog& log_of(MakeLog& log, const Node& node) {
  if (node.id >= log.targets.size()) log.targets.resize(node.id + 1);
  return log.targets[node.id];
}

bool stays_missing(const Node& node) {
  return node.marks.phony || !stamp_of(node.path.c_str()).exists();
}

bool always_runs(const Node& node) {
  const auto forces = [](const Prerequisite& prerequisite) {
    return !prerequisite.order_only && !prerequisite.node->is_made_on_demand() &&
           stays_missing(*prerequisite.node);
  };
  return stays_missing(node) || (node.is_double_colon_rule() && node.prerequisites.empty()) ||
         std::ranges::any_of(node.prerequisites, forces);
}

}  // namespace

AuditRecorder::AuditRecorder(Environment& environment, Observer& observer) : observer_(observer) {
  std::string_view words = environment.get(kAuditVariable);
  if (words.empty()) return;
  for (std::int64_t* field :
       {&address_.process, &address_.descriptor, &address_.audit_start, &address_.started_by}) {
    *field = parse_integer(take_word(words)).value_or(0);
  }
  environment.unset(kAuditVariable);
}

AuditRecorder::~AuditRecorder() = default;

void AuditRecorder::lead() {
  file_ = anonymous_file();
  if (!file_) throw Error(concat("cannot open the audit's log: ", error_text(errno)));
  address_ = {process_id(), file_.get(), file_clock()};
}

std::vector<MakeLog> AuditRecorder::collect() const {
  return decode_logs(MappedFile(path_of_descriptor(process_id(), file_.get())).bytes());
}

void AuditRecorder::reading_began(Session& session) {
  tree_ = parent_directory(session.setup.tree.state_folder);
  log_ =
      MakeLog{.started_by = address_.started_by, .directory = session.setup.invocation.directory};
  if (file_) return;  // At the top, reading comes before all else.
  reading_ = {std::make_unique<RecipeWatcher>(), nullptr, monotonic_clock()};
  reading_.watcher->files().need_directory({log_->directory});
  observer_.start_recording();
}

void AuditRecorder::reading_ended(Session& /*session*/) {
  if (!log_ || !reading_.watcher) return;
  reading_.watcher->files().add(log_->directory, observer_.take_observations());
}

void AuditRecorder::goals_began(std::span<Node* const> goals) {
  if (!log_) return;
  log_->goals_started_at = monotonic_clock();
  for (const Node* goal : goals) log_of(*log_, *goal).is_goal = true;
}

void AuditRecorder::target_reached(Node& node, TargetEvent event, std::size_t /*depth*/) {
  if (log_ && event == TargetEvent::ready) log_of(*log_, node).checked_at = monotonic_clock();
}

void AuditRecorder::job_created(Job& job) {
  if (!log_) return;
  recipe_ = {std::make_unique<RecipeWatcher>(), job.node, monotonic_clock()};
  job.variable_uses = &variable_uses_[job.node];
  observer_.start_recording();
}

void AuditRecorder::job_ended(const Job& job) {
  if (log_) log_of(*log_, *job.node).lists_prerequisites = job.lists_prerequisites;
  end_recipe();
}

void AuditRecorder::end_recipe() {
  if (!log_ || !recipe_.watcher) return;
  recipe_.watcher->files().add(log_->directory, observer_.take_observations());
  TargetLog& target = log_of(*log_, *recipe_.node);
  target.started_at = recipe_.started_at;
  target.always_runs = always_runs(*recipe_.node);
  target.trace = finish(recipe_);
}

RecipeTrace AuditRecorder::finish(Watched& watched) {
  return std::exchange(watched.watcher, nullptr)->finish(tree_, address_.audit_start);
}

void AuditRecorder::session_ended(Session& session) {
  end_recipe();  // An error may have cut it short.
  if (!log_) return;
  MakeLog log = *std::exchange(log_, std::nullopt);
  log.is_serial = session.database.modes.not_parallel || session.options.jobs == 1;
  add_graph(session.database, session.resolver.graph(), log);
  add_variables(log);
  if (reading_.watcher) {
    send({.started_by = log.started_by,
          .directory = log.directory,
          .makefile = log.makefile,
          .is_only_reading = true,
          .targets = {{.name = log.makefile,
                       .key = log.makefile,
                       .always_runs = true,
                       .started_at = reading_.started_at,
                       .trace = finish(reading_)}}});
  }
  send(log);
}

void AuditRecorder::add_variables(MakeLog& log) {
  NameSet changing;
  for (const auto& [node, uses] : variable_uses_) {
    for (const Name name : uses.set) changing.insert(name);
  }
  const auto spelled = [&changing](const std::vector<Name>& names) {
    Strings texts;
    for (const Name name : names) {
      if (changing.contains(name)) texts.push_back(concat("$(", name.text(), ")"));
    }
    sort_and_drop_repeats(texts);
    return texts;
  };
  for (const auto& [node, uses] : std::exchange(variable_uses_, {})) {
    log_of(log, *node).variables_read = spelled(uses.read);
    log_of(log, *node).variables_set = spelled(uses.set);
  }
}

void AuditRecorder::send(const MakeLog& log) const {
  const std::string path =
      path_of_descriptor(static_cast<int>(address_.process), static_cast<int>(address_.descriptor));
  const Descriptor file = open_to_append(path);
  if (!file || !write_all(file.get(), encode_log(log))) {
    fail_to("write the audit's log", path, errno);
  }
}

void AuditRecorder::will_launch(Launch& launch, TraceListener*& tracing) {
  const Watched& watched = recipe_.watcher ? recipe_ : reading_;
  if (!watched.watcher) return;
  std::string entry = concat(kAuditVariable, "=");
  for (const std::int64_t field :
       {address_.process, address_.descriptor, address_.audit_start, watched.started_at}) {
    entry += concat(std::to_string(field), " ");
  }
  launch.environment.push_back(std::move(entry));
  tracing = watched.watcher.get();
}

}  // namespace mk2ninja
