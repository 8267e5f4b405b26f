#include "mk2ninja/audit/learned_order.h"

#include <cerrno>
#include <unordered_set>

#include "mk2ninja/audit/races.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kHeader = "mk2ninja order 1";
constexpr std::string_view kEnd = "end";
constexpr std::string_view kWaits = "wait";
constexpr std::string_view kWrites = "write";

template <typename Pair>
auto fields_of(Pair& pair) {
  return std::array{&pair.directory, &pair.first,        &pair.then,
                    &pair.file,      &pair.witnesses[0], &pair.witnesses[1]};
}

std::string escape(std::string_view field) {
  return replace_all(replace_all(replace_all(field, "%", "%25"), "\t", "%09"), "\n", "%0A");
}

std::string unescape(std::string_view field) {
  if (!contains(field, '%')) return std::string(field);
  return replace_all(replace_all(replace_all(field, "%0A", "\n"), "%09", "\t"), "%25", "%");
}

std::optional<SavedPair> parse_pair(std::string_view line) {
  const std::string_view kind = take_until(line, "\t");
  SavedPair pair{.writes_file = kind == kWrites};
  for (std::string* field : fields_of(pair)) {
    if ((*field = unescape(take_until(line, "\t"))).empty()) return std::nullopt;
  }
  return is_one_of(kind, {kWaits, kWrites}) && line.empty() ? std::optional(pair) : std::nullopt;
}

std::string witness_name(TargetRun run, const std::string& tree) {
  return concat(relative_path(tree, run.make->directory), "/", run.target->key);
}

/// Whether the first recipe writes a file that is not its target, and that the make may know as
/// another target or as a prerequisite.
bool is_side_effect(const Race& race) {
  const auto [make, first, then] = race.common_make;
  if (race.then.run.make != make || first->is_file(race.path)) return false;
  if (race.then.access == Access::checks) return race.first.access != Access::removes;
  return race.first.access == Access::writes && !is_change(race.then.access);
}

void add_pairs(const Race& race, const std::string& tree, std::vector<SavedPair>& pairs) {
  const auto [make, first, then] = race.common_make;
  SavedPair pair{
      .directory = relative_path(tree, make->directory),
      .first = first->key,
      .then = then->key,
      .file = std::string(path_from(tree, race.path)),
      .witnesses = {witness_name(race.first.run, tree), witness_name(race.then.run, tree)}};
  if (!is_side_effect(race) || !then->is_file(race.path)) pairs.push_back(pair);
  if (!is_side_effect(race)) return;
  // If no rule names the file yet, a depfile soon may.
  if (!then->is_file(race.path)) pair.then = relative_path(make->directory, race.path);
  pair.writes_file = true;
  pairs.push_back(std::move(pair));
}

/// What this audit shows about the pairs of an earlier one.
class Evidence {
 public:
  Evidence(BuildOrder& order, const std::string& tree) : order_(order), tree_(tree) {
    for (const TargetRun run : order.runs()) runs_[witness_name(run, tree)].push_back(run);
  }

  bool settles(const SavedPair& pair) {
    const std::string path = absolute_path(tree_, pair.file);
    const Use first = use_by(pair.witnesses[0], path);
    const Use then = use_by(pair.witnesses[1], path);
    if (first == Use::unknown || then == Use::unknown) return is_stated(pair);
    // If both only looked, the file was there already, and the race had no chance to show.
    return first != Use::looks || then != Use::looks ||
           makes_it_if_missing(pair.witnesses[1], path) || is_stated(pair);
  }

 private:
  enum class Use : std::uint8_t { unknown, none, looks, changes };

  static Use use_by(const TargetLog& target, const std::string& path) {
    Use use = target.is_file(path) ? Use::looks : (target.has_run() ? Use::none : Use::unknown);
    if (target.trace.blind_spot) return Use::unknown;
    for (const FileTrace& file : target.trace.files) {
      if (file.path == path) use = std::max(use, file.changes() ? Use::changes : Use::looks);
      if (parent_directory(file.path) == path) use = std::max(use, Use::looks);
    }
    for (const DirectoryTrace& directory : target.trace.directories) {
      if (directory.path == path) use = std::max(use, directory.makes ? Use::changes : Use::looks);
    }
    for (const ListingTrace& listing : target.trace.listings) {
      if (listing.directory == parent_directory(path)) use = std::max(use, Use::looks);
    }
    return use;
  }

  Use use_by(const std::string& witness, const std::string& path) {
    Use use = Use::unknown;
    for (const TargetRun run : runs_[witness]) use = std::max(use, use_by(*run.target, path));
    return use;
  }

  bool makes_it_if_missing(const std::string& witness, const std::string& path) {
    for (const TargetRun run : runs_[witness]) {
      for (const DirectoryTrace& directory : run.target->trace.directories) {
        if (directory.path == path) return directory.ensures && !directory.needs;
      }
    }
    return false;
  }

  /// Whether the makefile has that order by now.
  bool is_stated(const SavedPair& pair) {
    bool has_met = false;
    for (const TargetRun first : runs_[concat(pair.directory, "/", pair.first)]) {
      for (const TargetRun then : runs_[concat(pair.directory, "/", pair.then)]) {
        if (first.make != then.make) continue;
        // The order may come from a depfile, which only a run of the recipe would show to be its
        // own.
        if (!first.make->depfiles.empty() && !then.target->has_run()) return false;
        if (order_.lack_of_order(first, then)) return false;
        has_met = true;
      }
    }
    return has_met;
  }

  BuildOrder& order_;
  const std::string& tree_;
  std::unordered_map<std::string, std::vector<TargetRun>> runs_;
};

}  // namespace

std::string order_file_in(std::string_view state_folder) { return concat(state_folder, "/order"); }

std::string format_order(const std::vector<SavedPair>& pairs) {
  std::string text = concat(kHeader, "\n");
  for (const SavedPair& pair : pairs) {
    text += pair.writes_file ? kWrites : kWaits;
    for (const std::string* field : fields_of(pair)) text += "\t" + escape(*field);
    text += '\n';
  }
  return concat(text, kEnd, "\n");
}

std::vector<SavedPair> parse_order(const std::string& path, const FileContent& content) {
  if (content.error == ENOENT || content.error == ENOTDIR) return {};
  if (content.error != 0) fail_to("read", path, content.error);
  std::vector<SavedPair> pairs;
  std::string_view rest = content.text;
  std::uint32_t number = 1;
  for (bool is_sound = trim(take_line(rest)) == kHeader; is_sound;) {
    ++number;
    const std::string_view line = trim(take_line(rest));
    if (line == kEnd && trim(rest).empty()) return pairs;
    std::optional<SavedPair> pair = parse_pair(line);
    if ((is_sound = pair.has_value())) pairs.push_back(std::move(*pair));
  }
  throw Error({Name(path), number},
              "the learned order is damaged; remove this file, or run mk2ninja --audit again");
}

LearnedOrder::LearnedOrder(Observer& observer, const std::string& state_folder,
                           const std::string& directory) {
  const std::string path(path_from(directory, order_file_in(state_folder)));
  const std::vector<SavedPair> saved = parse_order(path, observer.read(Name(path)));
  if (saved.empty()) return;
  const std::string here = relative_path(parent_directory(state_folder), directory);
  for (const SavedPair& each : saved) {
    if (each.directory != here) continue;
    const Pair pair{Name(each.first), Name(each.then), Name(each.file), each.writes_file};
    by_then_.emplace(pair.then, pairs_.size());
    by_first_.emplace(pair.first, pairs_.size());
    pairs_.push_back(pair);
    if (pair.writes_file && !has(writers_, pair.first)) writers_.push_back(pair.first);
  }
}

Name LearnedOrder::key_of(const Node& node) {
  if (!node.is_double_colon_rule()) return node.name;
  return Name(concat(node.name.text(), "::", std::to_string(node.rule_number())));
}

bool LearnedOrder::is_side_effect(Name key) const {
  const auto [first, end] = by_then_.equal_range(key);
  return std::any_of(first, end,
                     [this](const auto& each) { return pairs_[each.second].writes_file; });
}

void LearnedOrder::walk(Name key, Direction direction,
                        const std::function<bool(Name, const Pair&)>& visit) const {
  const Index& index = direction == Direction::earlier ? by_then_ : by_first_;
  if (!index.contains(key)) return;
  std::unordered_set<Name, NameHash> seen{key};
  for (std::vector<Name> open{key}; !open.empty();) {
    auto [each, end] = index.equal_range(open.back());
    for (open.pop_back(); each != end; ++each) {
      const Pair& pair = pairs_[each->second];
      const Name partner = direction == Direction::earlier ? pair.first : pair.then;
      if (seen.insert(partner).second && visit(partner, pair)) open.push_back(partner);
    }
  }
}

std::vector<SavedPair> update_order(const std::vector<SavedPair>& earlier,
                                    const std::vector<Race>& races, BuildOrder& order,
                                    const std::string& tree) {
  std::vector<SavedPair> pairs;
  // A pair keeps only its first file, and the lowering must hear of one that is taken away.
  for (const bool is_written : {false, true}) {
    for (const Race& race : races) {
      if ((race.first.access == Access::writes) == is_written) add_pairs(race, tree, pairs);
    }
  }
  if (!earlier.empty()) {
    Evidence evidence(order, tree);
    std::ranges::copy_if(earlier, std::back_inserter(pairs),
                         [&evidence](const SavedPair& pair) { return !evidence.settles(pair); });
  }
  const auto targets = [](const SavedPair& pair) {
    return std::tie(pair.directory, pair.first, pair.then);
  };
  std::ranges::stable_sort(pairs, [&](const SavedPair& a, const SavedPair& b) {
    return targets(a) != targets(b) ? targets(a) < targets(b) : a.writes_file && !b.writes_file;
  });
  const auto same = [&](const SavedPair& a, const SavedPair& b) {
    return targets(a) == targets(b);
  };
  pairs.erase(std::unique(pairs.begin(), pairs.end(), same), pairs.end());
  return pairs;
}

}  // namespace mk2ninja
