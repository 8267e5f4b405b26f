#include "mk2ninja/history/history.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kHistoryVariable = "MK2NINJA_HISTORY";
constexpr std::string_view kEarlierLog = "build-";

constexpr std::size_t kMostBuilds = 10;
/// For the log of one build, and for all earlier ones together.
constexpr std::uint64_t kMostLogBytes = 32 << 20;
constexpr std::size_t kMostTreesOutside = 20;
constexpr std::uint64_t kLargestRemembered = 1 << 20;

bool is_in_a_tree(std::string_view folder) {
  return file_part(parent_directory(folder)) == kStateFolder;
}

void forget_oldest_trees(const std::string& folder) {
  const auto trees = files_from_newest(folder);
  for (std::size_t i = kMostTreesOutside; i < trees.size(); ++i) remove_tree(trees[i].second);
}

// A state folder that a recipe has removed stays away.
void create_history_folder(const std::string& folder) {
  if (is_directory(folder)) return;
  try {
    const std::string above(parent_directory(folder));
    if (!is_in_a_tree(folder)) {
      make_private_directories(folder);
      forget_oldest_trees(above);
    } else if (is_directory(above)) {
      make_directory(above);  // Under sudo, Ninja may just have made it for root.
      make_directory(folder);
    }
  } catch (const Error&) {
    // The build goes on without a history.
  }
}

}  // namespace

std::string History::folder_in(std::string_view state_folder) {
  return state_folder.empty() ? "" : join_path(state_folder, "history");
}

std::string History::folder_outside(const std::string& tree, const Environment& environment) {
  const std::string home = environment.user_folder("XDG_STATE_HOME", ".local/state");
  // A package is built with a HOME that is not meant to exist.
  const bool has_home = home == environment.get("XDG_STATE_HOME") ||
                        is_directory(std::string(environment.get("HOME")));
  if (home.empty() || !has_home || is_within(normalize_path(home), tree)) return "";
  return concat(home, "/mk2ninja/history/", to_hex(hash_bytes(tree)));
}

std::string History::present_log_in(std::string_view folder) {
  return join_path(folder, "present");
}

History::History(Environment& environment) : folder_(environment.get(kHistoryVariable)) {
  environment.unset(kHistoryVariable);
}

void History::use_folder(const std::string& folder, int level) {
  if (!is_on() || level == 0) folder_ = folder;
  level_ = level;
  if (!is_on()) return;
  directory_ = current_directory();
  // One name may be a target in a make and in its sub-make, with the same directory.
  make_key_ = hash_bytes(directory_, static_cast<Hash>(level));
}

void History::pass_on(EnvironmentChanges& changes) const {
  if (!is_in_a_tree(folder_)) changes[std::string(kHistoryVariable)] = folder_;
}

std::string History::file(std::string_view name) const {
  create_history_folder(folder_);
  return join_path(folder_, name);
}

void History::begin_build() const {
  if (!is_on()) return;
  // The shell of a direct compile makes no folder.
  if (is_in_a_tree(folder_)) create_history_folder(folder_);
  remove_file(join_path(folder_, kMemoryLedger));  // A build that was killed has left its claims.
  const std::string present = present_log();
  if (!entry_exists(present)) return;
  try {
    if (BuildLog::has_work(MappedFile(present).bytes())) {
      // The numbers count up, since a clock may be set back.
      const Strings logs = earlier_logs();
      const Hash last = logs.empty() ? 0 : from_hex(file_part(logs[0]).substr(kEarlierLog.size()));
      std::uint64_t bytes = stamp_of(present).size;
      for (std::size_t i = 0; i < logs.size(); ++i) {
        bytes += stamp_of(logs[i]).size;
        if (i + 1 >= kMostBuilds || bytes > kMostLogBytes) remove_file(logs[i]);
      }
      return move_file(present, join_path(folder_, concat(kEarlierLog, to_hex(last + 1))));
    }
  } catch (const Error&) {
    // Only that one build is forgotten.
  }
  remove_file(present);
}

void History::add(const LoggedMake& make) const {
  create_history_folder(folder_);
  const std::string path = present_log();
  const std::string entry = BuildLog::entry_for(make);
  if (stamp_of(path).size + entry.size() <= kMostLogBytes) append_to_file(path, entry);
}

Strings History::earlier_logs() const {
  Strings logs;
  for (const std::string& name : names_in(folder_)) {
    if (name.starts_with(kEarlierLog)) logs.push_back(join_path(folder_, name));
  }
  std::ranges::sort(logs, std::greater());
  return logs;
}

JobCost History::cost_of(Name target) {
  return is_on() ? costs().find(key_of(target)).value_or(JobCost()) : JobCost();
}

Time History::same_since(Name path, Time time) {
  const RowTable<Content>& table = contents_ ? *contents_ : contents_.emplace(file("contents"));
  const Hash key = hash_bytes(absolute_path(directory_, path.text()));
  const std::optional<Content> before = table.find(key);
  if (before && before->modified == time) return before->since;

  const FileState state = state_of(path.c_str(), Links::follow);
  if (!state.is_regular() || state.stamp.size > kLargestRemembered) return time;
  // The kernel's own files have no size, and reading one may take its content away.
  const FileContent content =
      state.stamp.size > 0 ? read_file(path.c_str()) : FileContent{"", state.stamp};
  if (content.error != 0 || content.stamp.modified != time) return time;
  const Hash digest = hash_bytes(content.text);
  const Time since = before && before->digest == digest ? std::min(before->since, time) : time;
  table.put(key, {time, since, digest});
  return since;
}

}  // namespace mk2ninja
