#include "mk2ninja/ninja/watch.h"

#include <set>
#include <unordered_set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, TreeInfo& info) {
  transfer_all(codec, info.directory, info.program, info.settings_id, info.depends_on_call,
               info.has_unwatched_depfiles);
}

template <typename Codec>
void transfer(Codec& codec, GoalLists& lists) {
  transfer_all(codec, lists.settled, lists.handed_over, lists.unusual);
}

template <typename Codec>
void transfer(Codec& codec, SecondaryFiles::File& file) {
  transfer_all(codec, file.path, file.is_secondary, file.skipped, file.dependents);
}

namespace {

template <typename Codec>
void transfer_plain_fields(Codec& codec, Watch& watch) {
  transfer_all(codec, watch.secondary_files.files, watch.own_files, watch.manifest, watch.always,
               watch.remakes, watch.after_restart);
}

/// Notes what decided that the makefiles were up to date.
void watch_makefile_rules(Session& session, Node& node, bool is_input, NodeMap<char>& seen,
                          Watch& watch) {
  Observer& observer = session.runtime.observer;
  const bool has_commands = node.recipe != nullptr && !trim(node.recipe->text).empty();
  if (!is_input && !has_commands && node.links.empty()) return;
  const bool time_matters = is_input || !node.links.empty();
  if (std::exchange(seen[node], std::max<char>(seen[node], time_matters ? 2 : 1)) >=
      (time_matters ? 2 : 1)) {
    return;
  }
  if (time_matters) {
    observer.note_time(node.path);
  } else {
    observer.exists(node.path.text());
  }
  Builder& builder = session.builder();
  if (builder.is_done(node) && builder.outcome_of(node) == Outcome::success) {
    watch.goals.settled.push_back(node.name);
  }
  const Time time = node.marks.phony ? kMissing : stamp_of(node.path.c_str()).modified;
  if (time == kMissing && (node.marks.target || has_commands) && !node.is_made_on_demand()) {
    watch.remakes = true;
  }
  for (const Link& link : node.links) {
    watch_makefile_rules(session, *link.node, true, seen, watch);
    // A recipe that leaves its target alone runs again next time.
    watch.remakes |= has_commands && !link.order_only && time != kMissing &&
                     stamp_of(link.node->path.c_str()).modified > time;
  }
}

void leave_out_depfiles(Lowering& lowering, Observations& observations) {
  NameMap<char> logged;
  std::unordered_map<Name, std::vector<Hash>, NameHash> by_directory;
  for (const Node* node : lowering.survey.order) {
    const Name depfile = lowering.decisions[*node].depfile;
    if (!depfile) continue;
    logged[depfile] = 1;
    by_directory[Name(parent_directory(depfile.text()))].push_back(
        hash_bytes(file_part(depfile.text())));
  }
  for (Stage& stage : observations) {
    std::erase_if(stage.files, [&](const FileFact& fact) {
      return logged.get(fact.path) != 0 && fact.kind != FileFact::Kind::time;
    });
    for (DirectoryFact& fact : stage.directories) {
      const auto found = fact.for_include ? by_directory.find(fact.path) : by_directory.end();
      if (found == by_directory.end()) continue;
      fact.ignored = found->second;
      std::sort(fact.ignored.begin(), fact.ignored.end());
      std::erase_if(fact.found, [&fact](Hash hash) {
        return std::binary_search(fact.ignored.begin(), fact.ignored.end(), hash);
      });
    }
  }
}

/// The inputs of the regeneration edge, as a depfile.
class WatchList {
 public:
  void add_file(std::string_view path) {
    if (seen_.emplace(path).second) add(std::string(path));
    add_directory(parent_directory(path));
    add_link_target(path);
  }

  /// For one that is missing, the directory that it would appear in.
  void add_directory(std::string_view path) {
    for (; seen_.emplace(path).second && !add(std::string(path)); path = parent_directory(path)) {
      add_link_target(path);
    }
  }

  /// Returns whether it exists.
  bool add(const std::string& path) {
    const Time time = stamp_of(path).modified;
    if (time == kMissing) return false;
    const auto is_safe = [](char c) {
      return is_word_char(c) || contains("+,-./@=~ ", c) || static_cast<unsigned char>(c) >= 0x80;
    };
    const std::string name = second_name(path);
    const bool misleads = contains(path, "/../") && stamp_of(name).inode != stamp_of(path).inode;
    if (time > now_ || misleads || !std::all_of(name.begin(), name.end(), is_safe)) {
      incomplete_ = true;
    } else {
      text_ += concat(" \\\n ", replace_all(name, " ", "\\ "));
    }
    return true;
  }

  std::string render(const Layout& layout, bool always) const {
    return concat(layout.checked(), ":", always || incomplete_ ? " " + layout.always() : text_,
                  "\n");
  }

 private:
  /// A link can stay as it is while what it leads to comes or is replaced.
  void add_link_target(std::string_view path) {
    const auto target = link_target(std::string(path));
    if (!target) return;
    const std::string next = join_path(directory_part(path), *target);
    add_directory(parent_directory(next));
    if (next.size() < kLongestPath && seen_.insert(next).second) add_link_target(next);
  }

  static constexpr std::size_t kLongestPath = 4096;
  std::unordered_set<std::string> seen_;
  std::string text_;
  Time now_ = precise_clock() + kSecond;
  bool incomplete_ = false;  // Ninja cannot read a name, or a time lies in the future.
};

WatchList list_inputs(const Watch& watch, const Layout& layout, const std::string& program) {
  WatchList list;
  list.add_file(program);
  list.add_file(layout.manifest());
  for (const std::string& path : watch.own_files) {
    if (!link_target(path) && path != kCompileDatabase) list.add(path);
  }
  list.add(layout.parts());
  for (const Stage& stage : watch.observations) {
    for (const FileFact& fact : stage.files) list.add_file(fact.path.text());
    for (const DirectoryFact& fact : stage.directories) list.add_directory(fact.path.text());
    for (const RealPathFact& fact : stage.real_paths) {
      for (std::string_view path = fact.path; path != "." && path != "/";) {
        list.add_directory(path = parent_directory(path));
      }
    }
  }
  for (const SecondaryFiles::File& file : watch.secondary_files.files) {
    list.add_directory(parent_directory(file.path.text()));
  }
  return list;
}

}  // namespace

Watch Watch::of(Lowering& lowering) {
  Session& session = lowering.session;
  Watch watch{.secondary_files = lowering.secondary_files,
              .goals = {.unusual = lowering.unusual_goals}};
  NodeMap<char> seen;
  for (const Goal& goal : session.makefile_goals()) {
    watch_makefile_rules(session, *goal.node, false, seen, watch);
  }
  for (const Node* node : lowering.survey.order) {
    if (!lowering.decisions[*node].handed_over.empty()) {
      watch.goals.handed_over.push_back(node->name);
    }
  }
  watch.observations = session.runtime.observer.take_observations();
  leave_out_depfiles(lowering, watch.observations);
  watch.after_restart =
      session.database.modes.read_restarts && session.runtime.invocation.restarts > 0;
  watch.always =
      watch.remakes || watch.after_restart ||
      needs_replay(watch.observations, RegexSet(lowering.options.stable_shells, "--stable-shell"));
  return watch;
}

std::string Watch::other_change(const Layout& layout) {
  if (hash_bytes(MappedFile(layout.manifest()).bytes()) != manifest) {
    return concat(layout.manifest(), " has changed");
  }
  for (const std::string& path : own_files) {
    if (!entry_exists(path)) return concat(path, " is gone");
    // A script is named by the hash of its content.
    if (path.ends_with(".sh") && !contains(path, to_hex(hash_bytes(read_file(path).text)))) {
      return concat(path, " has changed");
    }
  }
  const Name secondary = secondary_files.update();
  return secondary ? concat("the secondary file ", secondary.text(), " has come or gone") : "";
}

void Watch::write_inputs(const Layout& layout, const std::string& program) const {
  const WatchList list = always ? WatchList() : list_inputs(*this, layout, program);
  update_file(layout.watched(), list.render(layout, always));
}

void Watch::settle(const Layout& layout, const std::string& program) {
  // What changes within one tick of the clock cannot be told apart, so we let the tick pass first.
  const Time time = precise_clock();
  while (!always && file_clock() <= time) sleep_microseconds(250);
  write_inputs(layout, program);
  const bool holds = always || (check(observations, {}).holds() && other_change(layout).empty());
  const Time old = stamp_of(layout.checked()).modified == kSecond ? 2 * kSecond : kSecond;
  if (const int error = touch_file(layout.checked(), holds ? time : old)) {
    throw Error(concat("cannot write ", layout.checked(), ": ", error_text(error)));
  }
}

void add_watch(RecordWriter& writer, const TreeInfo& info, const Watch& watch) {
  Encoder encoder;
  encode(encoder, info);
  writer.add("info", encoder);
  encode(encoder, watch.goals);
  writer.add("goals", encoder);
  encode_observations(encoder, watch.observations);
  transfer_plain_fields(encoder, const_cast<Watch&>(watch));
  writer.add("watch", encoder);
}

TreeInfo stored_info(const RecordReader& reader) { return reader.decoded<TreeInfo>("info"); }

GoalLists stored_goal_lists(const RecordReader& reader) {
  return reader.decoded<GoalLists>("goals");
}

Watch stored_watch(const RecordReader& reader) {
  Arena arena;
  Decoder decoder(reader.get("watch"), arena);
  Watch watch{decode_observations(decoder)};
  transfer_plain_fields(decoder, watch);
  return watch;
}

}  // namespace mk2ninja
