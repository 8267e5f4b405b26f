#include "mk2ninja/exec/freshness.h"

#include <charconv>

namespace mk2ninja {
namespace {

/// Make gives two digits, or whole seconds if that takes more.
std::string format_seconds(Time duration) {
  const double seconds = static_cast<double>(duration) / kSecond;
  char figure[32];
  const auto written =
      seconds >= 99
          ? std::to_chars(figure, std::end(figure), seconds, std::chars_format::fixed, 0)
          : std::to_chars(figure, std::end(figure), seconds, std::chars_format::general, 2);
  return {figure, written.ptr};
}

bool has_time_in_whole_seconds(const Node& node) {
  const std::string_view name = node.name.text();
  return node.marks.low_resolution || (name.ends_with(')') && as_archive_member(name));
}

}  // namespace

Time FileTimes::noted(Name path, Time time) const {
  Journal& journal = context_.reuse.journal;
  if (!journal.wants_facts()) return time;
  if (const auto member = as_archive_member(path.text())) {
    // The journal knows only whole files, and a member's time comes from these two.
    for (const Name file : {Name(member->archive), Name(member->member)}) {
      journal.note_time(file, context_.host.disk.stamp(file.c_str()).modified);
      journal.note_compared(file);
    }
  } else {
    journal.note_time(path, time);
  }
  return time;
}

Time FileTimes::read(const Node& node) {
  // A run that has asked about this many files will probably ask about most of the others.
  constexpr std::size_t kReadsBeforeReadingAhead = 1000;
  if (node.marks.phony) return kMissing;
  if (node.path != node.name) {
    for (const std::string& name : evaluator_.options.new_files) {
      if (without_dot_slash(name) == without_dot_slash(node.path.text())) return kNewest;
    }
  }
  if (++reads_ == kReadsBeforeReadingAhead) read_ahead();
  const bool ahead_is_good = ahead_generation_ == context_.observer.directories().generation();
  const std::optional<Time> known = ahead_is_good ? ahead_.get(node.path) : std::nullopt;
  const Time time = known ? noted(node.path, *known) : on_disk(node.path);
  if (time > now_) warn_if_in_future(node.path, time);
  return time;
}

void FileTimes::read_ahead() {
  const Database& database = evaluator_.database;
  constexpr std::size_t kFewestWorthThreads = 4000;
  if (database.mentioned().size() < kFewestWorthThreads || core_count() < 2) return;
  NameSet makefiles;
  for (const Makefile& makefile : database.makefiles) makefiles.insert(makefile.name);
  std::vector<Name> names;
  for (const Name name : database.mentioned()) {
    if (!makefiles.contains(name) && !database.marks(name).phony) names.push_back(name);
  }
  std::vector<Time> times(names.size());
  for_each_in_parallel(names.size(), [&](std::size_t i) { times[i] = look_at(names[i]); });
  for (std::size_t i = 0; i < names.size(); ++i) ahead_[names[i]] = times[i];
  ahead_generation_ = context_.observer.directories().generation();
}

void FileTimes::warn_if_in_future(Name path, Time time) {
  now_ = context_.host.clock.now();
  if (time <= now_ || has_warned_) return;
  has_warned_ = true;
  context_.reuse.journal.note({MissReason::clock, concat(path.text(), " is from the future")});
  const std::string figure = format_seconds(time - now_);
  context_.console.warn(concat("Warning: File '", path.text(), "' has modification time ", figure,
                               " s in the future"));
}

// A file whose time has no fraction may have been written at any moment of that second.
Time Freshness::time_as_target(const Node& node) {
  const Time time = times_.of(node);
  if (!has_time_in_whole_seconds(node) || time <= kOldest || time == kNewest) return time;
  if (time % kSecond != 0) {
    console_.warn(concat("*** Warning: .LOW_RESOLUTION_TIME file '", node.name.text(),
                         "' has a high resolution time stamp"));
  }
  return time - time % kSecond + kSecond - 1;
}

RebuildReason Freshness::find_remade_prerequisite(const Node& node) const {
  for (const Prerequisite& each : node.prerequisites) {
    if (each.order_only || !was_remade(*each.node)) continue;
    return {RebuildReason::Kind::remade_prerequisite, each.node->name};
  }
  return {};
}

RebuildReason Freshness::why_out_of_date(const Node& node, const Goal& goal) {
  using Kind = RebuildReason::Kind;
  if (node.has_double_colon_rules()) return find_remade_prerequisite(node);
  Time time = time_as_target(node);
  if (time == kMissing) return {node.marks.phony ? Kind::phony : Kind::missing};
  if (node.is_grouped()) {
    for (const Node* sibling : node.siblings) {
      time = std::min(time, times_.of(*sibling));
      if (time == kMissing) return {Kind::missing_sibling, sibling->name};
    }
  }
  const TargetTimes& known = known_[node];
  if (known.newest_input > kOldest && known.newest_input != kNewest) note_comparison(node);
  if (node.is_double_colon_rule() && node.prerequisites.empty()) return {Kind::always};
  const bool is_older = known.newest_input > time;
  if (node.recipe == nullptr) return is_older ? find_remade_prerequisite(node) : RebuildReason();
  if (is_older) return {Kind::newer_prerequisite, known.newest_name};
  return {goal.always_make ? Kind::always : Kind::none};
}

void Freshness::note_comparison(const Node& node) {
  if (!journal_.wants_facts()) return;
  journal_.note_compared(node.path);
  for (const Node* sibling : node.siblings) journal_.note_compared(sibling->path);
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (!prerequisite.order_only) journal_.note_compared(prerequisite.node->path);
  }
}

bool Freshness::is_newer(const Node& node, const Prerequisite& prerequisite, const Goal& goal) {
  const Node& input = *prerequisite.node;
  const Time time = times_.of(input);
  if (time_before(node) == kMissing) return true;
  for (const Name path : {node.path, input.path}) journal_.note_compared(path);
  const bool has_changed = was_remade(input) && time != time_before(input);
  return goal.always_make || has_changed || time == kMissing || time > time_as_target(node);
}

bool Freshness::is_forced(const Node& node) {
  const Time time = time_before(node);
  const auto is_newer_file = [&](const Prerequisite& prerequisite) {
    return !prerequisite.order_only && times_.of(*prerequisite.node) > time;
  };
  return node.marks.phony ||
         (time != kMissing && std::ranges::none_of(node.prerequisites, is_newer_file));
}

}  // namespace mk2ninja
