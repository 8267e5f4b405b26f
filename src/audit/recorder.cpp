#include "mk2ninja/audit/recorder.h"

#include <cerrno>

#include "mk2ninja/audit/graph_log.h"
#include "mk2ninja/audit/recipe_watcher.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

TargetLog& log_of(MakeLog& log, const Node& node) {
  if (node.id >= log.targets.size()) log.targets.resize(node.id + 1);
  return log.targets[node.id];
}

bool stays_missing(const Node& node) {
  return node.marks.phony || !stamp_of(node.path.c_str()).exists();
}

bool always_runs(const Node& node) {
  const auto forces = [](const Link& link) {
    return !link.order_only && !link.node->is_made_on_demand() && stays_missing(*link.node);
  };
  return stays_missing(node) || (node.is_double_colon_rule() && node.links.empty()) ||
         std::any_of(node.links.begin(), node.links.end(), forces);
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

void AuditRecorder::begin_reading(std::string_view tree, const std::string& directory) {
  if (!is_on()) return;
  tree_ = tree;
  log_ = MakeLog{.started_by = address_.started_by, .directory = directory};
  if (file_) return;  // At the top, reading comes before all else.
  reading_ = {std::make_unique<RecipeWatcher>(), nullptr, monotonic_clock()};
  reading_.watcher->files().need_directory({log_->directory});
  observer_.start_recording();
}

void AuditRecorder::end_reading() {
  if (!log_ || !reading_.watcher) return;
  reading_.watcher->files().add(log_->directory, observer_.take_observations());
}

void AuditRecorder::begin_goals(const std::vector<Node*>& goals) {
  if (!log_) return;
  log_->goals_started_at = monotonic_clock();
  for (const Node* goal : goals) log_of(*log_, *goal).is_goal = true;
}

void AuditRecorder::judge(const Node& node) {
  if (log_) log_of(*log_, node).judged_at = monotonic_clock();
}

void AuditRecorder::begin_recipe(const Node& node) {
  if (!log_) return;
  recipe_ = {std::make_unique<RecipeWatcher>(), &node, monotonic_clock()};
  observer_.start_recording();
}

void AuditRecorder::note_use_of_prerequisites() {
  if (log_) log_of(*log_, *recipe_.node).lists_prerequisites = true;
}

VariableUses* AuditRecorder::variable_uses() {
  return log_ ? &variable_uses_[recipe_.node] : nullptr;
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

void AuditRecorder::end_make(const Database& database, Graph& graph, bool is_serial) {
  end_recipe();  // An error may have cut it short.
  if (!log_) return;
  MakeLog log = *std::exchange(log_, std::nullopt);
  log.is_serial = is_serial;
  add_graph(database, graph, log);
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

TraceListener* AuditRecorder::watch(Launch& launch) {
  const Watched& watched = recipe_.watcher ? recipe_ : reading_;
  if (!watched.watcher) return nullptr;
  std::string entry = concat(kAuditVariable, "=");
  for (const std::int64_t field :
       {address_.process, address_.descriptor, address_.audit_start, watched.started_at}) {
    entry += concat(std::to_string(field), " ");
  }
  launch.environment.push_back(std::move(entry));
  return watched.watcher.get();
}

}  // namespace mk2ninja
