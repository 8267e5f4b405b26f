// Adding to a footprint, and comparing it with the disk.
#include "mk2ninja/reuse/footprint.h"

#include <unordered_set>

#include "mk2ninja/facts/path_walk.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

std::vector<FileState> present_states(const std::deque<FootprintFile>& facts) {
  return states_of(facts, real_disk(), find_current_directory().value_or(""));
}

MissReason compare_unwritten(FootprintFile& fact, const FileState& now) {
  if (fact.touched_at != 0 && (fact.needs_time || fact.needs_stamp)) {
    return MissReason::changes_files;
  }
  // With a new stamp and the same bytes, the step may still have read half of them.
  const bool is_in_doubt =
      fact.is_disputed || (fact.may_have_other_content(now) && now.stamp != fact.state.stamp);
  const bool holds = !is_in_doubt && fact.compare(now).holds;
  return holds ? MissReason::none : MissReason::unstable;
}

MissReason compare_written(FootprintFile& fact, const FileState& now, Time start) {
  if (!fact.has_same_kind(now)) return MissReason::changes_files;
  if (!now.exists()) return MissReason::none;
  if (fact.may_have_other_content(now) &&
      (fact.content == 0 || hash_of(fact.read(now)) != fact.content)) {
    return MissReason::changes_files;
  }
  if (now.stamp.modified != fact.state.stamp.modified) {
    // A touch cannot stand for an older file that was moved here, or for a hard link that was cut.
    if (now.stamp.modified < start || (now.is_regular() && fact.state.hard_links > 1)) {
      return MissReason::changes_files;
    }
    fact.touched_at = now.stamp.modified;
  }
  if (fact.touched_at != 0) {
    return fact.needs_time || fact.needs_stamp ? MissReason::changes_files : MissReason::none;
  }
  if (!fact.has_needed_times(now.stamp)) return MissReason::changes_files;
  // Within one tick of the clock, nothing shows whether it was written.
  return fact.was_recent ? MissReason::unstable : MissReason::none;
}

bool is_sure_to_hold(const ListingFact& fact, const Stamp& now) {
  return !fact.asked.was_recent && fact.asked.stamp == now;
}

/// Returns whether the answer is the same as before.
bool take_answer(ListingFact& fact, const Listing& listing) {
  DirectoryFact& asked = fact.asked;
  asked.stamp = listing.stamp();
  asked.was_recent = listing.was_recent();
  const std::vector<Hash> before = std::exchange(asked.found, asked.answer(listing));
  const Hash digest = std::exchange(fact.digest, fact.is_whole ? listing.digest() : 0);
  return before == asked.found && digest == fact.digest && !listing.is_opaque();
}

void ask_also(ListingFact& fact, const ListingFact& other) {
  fact.is_whole |= other.is_whole;
  append(fact.asked.names, other.asked.names);
  for (const std::string& wildcard : other.asked.wildcards) {
    if (!has(fact.asked.wildcards, wildcard)) fact.asked.wildcards.push_back(wildcard);
  }
}

/// Checks what the parts of a step have seen of each directory, and makes one fact of it.
class ListingMerger {
 public:
  explicit ListingMerger(const std::deque<FootprintFile>& paths) {
    for (const FootprintFile& fact : paths) {
      if (fact.written_at == 0) continue;
      for (const bool may_be_directory : {false, true}) {
        written_[parent_directory(fact.path)].insert(
            DirectoryFact::key_of({file_part(fact.path), may_be_directory}));
      }
    }
  }

  NotCacheable run(std::vector<ListingFact>& listings) {
    std::map<std::string_view, std::vector<ListingFact>> by_directory;
    for (ListingFact& fact : std::exchange(listings, {})) {
      by_directory[fact.asked.path.text()].push_back(std::move(fact));
    }
    for (auto& [directory, facts] : by_directory) listings.push_back(unite(facts));
    return not_cacheable_;
  }

 private:
  ListingFact unite(std::vector<ListingFact>& facts) {
    const Name directory = facts.front().asked.path;
    if (facts.size() == 1 && is_sure_to_hold(facts.front(), stamp_of(directory.c_str()))) {
      return std::move(facts.front());
    }
    const Listing listing(directory.c_str());
    ListingFact united{{directory}};
    for (const ListingFact& fact : facts) {
      if (listing.is_opaque() || !(is_sure_to_hold(fact, listing.stamp()) ||
                                   differs_only_in_written(fact.asked, listing))) {
        not_cacheable_.raise(MissReason::unstable, directory.text());
      }
      ask_also(united, fact);
    }
    sort_and_drop_repeats(united.asked.names);
    take_answer(united, listing);
    return united;
  }

  /// An entry that the step wrote has its own fact, which says whether it is as it was.
  bool differs_only_in_written(const DirectoryFact& fact, const Listing& listing) {
    const std::vector<Hash> now = fact.answer(listing);
    std::vector<Hash> differences;
    std::set_symmetric_difference(now.begin(), now.end(), fact.found.begin(), fact.found.end(),
                                  std::back_inserter(differences));
    const std::unordered_set<Hash>& written = written_[fact.path.text()];
    return std::ranges::all_of(differences, [&written](Hash key) { return written.contains(key); });
  }

  std::unordered_map<std::string_view, std::unordered_set<Hash>> written_;
  NotCacheable not_cacheable_;
};

/// A hash lets a record outlive a new stamp, which is worth a little reading.
constexpr std::uint64_t kLargestHashedByChoice = 1 << 20;
constexpr std::uint64_t kLargestHashed = 64 << 20;

void take_state(FootprintFile& fact, const FootprintFile& from) {
  fact.state = from.state;
  fact.content = from.content;
  fact.was_recent = from.was_recent;
}

/// Joins two facts about a file that no part of the step has written.
void reconcile(FootprintFile& fact, const FootprintFile& other) {
  fact.is_disputed |= !fact.has_same_kind(other.state);
  if (!other.needs_more_than_kind()) return;
  if (!fact.needs_more_than_kind()) return take_state(fact, other);
  fact.is_disputed |= fact.state.stamp != other.state.stamp ||
                      (fact.content != 0 && other.content != 0 && fact.content != other.content);
  if (fact.content == 0) fact.content = other.content;
  fact.was_recent |= other.was_recent;
}

void merge(FootprintFile& fact, const FootprintFile& other) {
  if (other.written_at == 0) {
    if (fact.written_at == 0) reconcile(fact, other);
  } else if (fact.written_at == 0 || other.written_at < fact.written_at) {
    take_state(fact, other);  // Only the first writer has seen what was there before.
    fact.written_at = other.written_at;
  }
  fact.touched_at = std::max(fact.touched_at, other.touched_at);
  fact.needs_content |= other.needs_content;
  fact.needs_time |= other.needs_time;
  fact.needs_stamp |= other.needs_stamp;
  fact.is_disputed |= other.is_disputed;
}

void note_content(FootprintFile& fact, bool wants_hash) {
  if (fact.written_at != 0 || !(fact.state.is_regular() || fact.state.is_link())) return;
  fact.needs_content = true;
  if (fact.content != 0 || !(wants_hash || fact.was_recent)) return;
  if (fact.state.stamp.size <= kLargestHashed) {
    fact.content = hash_of(fact.read(fact.state));
  } else {
    fact.is_disputed |= fact.was_recent;
  }
}

}  // namespace

Footprint::Check Footprint::bring_up_to_date() {
  Check check;
  const std::vector<FileState> states = present_states(paths);
  auto now = states.begin();
  for (FootprintFile& fact : paths) {
    auto [holds, read] = fact.compare(*now);
    // The step might cut a hard link that has been made since, and a touch would not.
    holds &= !(fact.written_at != 0 && now->has_other_names() &&
               now->hard_links != fact.state.hard_links);
    check.is_worth_saving |= read && !fact.was_recent && fact.written_at == 0;
    if (!holds) check.change.raise(MissReason::changed, fact.path);
    check.may_recur &= holds || !(fact.needs_time || fact.needs_stamp ||
                                  (fact.needs_content && fact.content == 0));
    fact.state = *now++;
  }
  for (ListingFact& fact : listings) {
    const Name directory = fact.asked.path;
    const Stamp stamp = stamp_of(directory.c_str());
    if (is_sure_to_hold(fact, stamp)) continue;
    // A directory that has changed is likely to change again.
    check.is_worth_saving |= stamp == fact.asked.stamp && !stamp.is_recent();
    if (!take_answer(fact, Listing(directory.c_str()))) {
      check.change.raise(MissReason::changed, directory.text());
    }
  }
  return check;
}

NotCacheable Footprint::compare_after_run(Time start) {
  NotCacheable not_cacheable = ListingMerger(paths).run(listings);
  NotCacheable unstable = not_cacheable;
  const std::vector<FileState> states = present_states(paths);
  auto now = states.begin();
  for (FootprintFile& fact : paths) {
    const MissReason reason =
        fact.written_at != 0 ? compare_written(fact, *now, start) : compare_unwritten(fact, *now);
    (reason == MissReason::unstable ? unstable : not_cacheable).raise(reason, fact.path);
    ++now;
  }
  // A change can be undone by a later step, but facts that cannot be trusted are good for nothing.
  return unstable ? unstable : not_cacheable;
}

void Footprint::note_writes_now() {
  const Time now = monotonic_clock();
  for (FootprintFile& fact : paths) {
    if (fact.written_at != 0) fact.written_at = now;
  }
}

bool Footprint::repeat_touches() {
  note_writes_now();
  std::vector<const FootprintFile*> touched;
  for (const FootprintFile& fact : paths) {
    if (fact.is_touched_by_replay()) touched.push_back(&fact);
  }
  std::ranges::stable_sort(touched, [](const FootprintFile* a, const FootprintFile* b) {
    return a->touched_at < b->touched_at;
  });
  return std::ranges::all_of(touched,
                             [](const FootprintFile* fact) { return touch_entry(fact->path); });
}

bool Footprint::has_touches() const {
  return std::ranges::any_of(paths,
                             [](const FootprintFile& fact) { return fact.is_touched_by_replay(); });
}

Strings Footprint::touched_files() const {
  Strings files;
  for (const FootprintFile& fact : paths) {
    if (fact.is_touched_by_replay() && !fact.state.is_directory()) {
      files.push_back(fact.path);
    }
  }
  std::ranges::sort(files);
  return files;
}

bool FootprintWriter::is_in_tree(std::string_view path) const {
  return is_within(path, parent_directory(state_folder_));
}

Place::Area FootprintWriter::area_of(std::string_view path) const {
  if (is_within(path, state_folder_)) return Place::Area::own;
  return is_in_kernel_folder(path) ? Place::Area::system : Place::Area::files;
}

FootprintFile& FootprintWriter::fact_at(const std::string& path) {
  if (const auto known = index_.find(path); known != index_.end()) return *known->second;
  FootprintFile& fact =
      footprint_.paths.emplace_back(FootprintFile{{path, state_of(path.c_str())}});
  fact.was_recent = fact.state.stamp.is_recent();
  if (notes_content_ && fact.state.is_link()) note_content(fact, true);
  index_.emplace(fact.path, &fact);
  return fact;
}

Place FootprintWriter::place_at(const std::string& path) {
  Place place{area_of(path), path};
  if (place.area != Place::Area::files) return place;
  const bool is_new = !index_.contains(path);
  FootprintFile& fact = *(place.fact = &fact_at(path));
  ++fact.lookups;
  // A sub-make, whose writes we learn of only later, may have made what was missing.
  const bool may_have_changed = !is_new && (fact.written_at != 0 || !fact.state.exists());
  place.now = may_have_changed ? state_of(path.c_str()) : fact.state;
  fact.is_disputed |= place.now.exists() != fact.state.exists();
  return place;
}

Place FootprintWriter::look(std::string_view directory, std::string_view path, bool follows_link) {
  Place place;
  WalkEnd end = walk_path(directory, path, follows_link, [this, &place](const std::string& here) {
    place = place_at(here);
    has_crossed_border_ |= here == parent_directory(state_folder_);
    if (place.now.is_link()) return Waypoint::link;
    const bool leads_on = place.area != Place::Area::files || place.now.is_directory();
    return leads_on ? Waypoint::directory : Waypoint::dead_end;
  });
  has_crossed_border_ |= !path.starts_with('/') && is_in_tree(directory) != is_in_tree(end.path);
  if (end.is_blocked) return {.path = std::move(end.path)};
  return end.was_visited ? place : place_at(end.path);
}

void FootprintWriter::will_read(const Place& place) {
  if (place.fact == nullptr || !notes_content_) return;
  note_content(*place.fact,
               place.now.stamp.size <= kLargestHashedByChoice && is_in_tree(place.path));
}

bool FootprintWriter::will_write(const Place& place) {
  if (place.fact == nullptr || place.fact->written_at != 0) return true;
  if (notes_content_) note_content(*place.fact, true);
  place.fact->written_at = monotonic_clock();
  return place.now.stamp.size <= kLargestHashed;
}

void FootprintWriter::will_list(const std::string& directory) {
  if (notes_content_) listed_.try_emplace(directory, directory.c_str());
}

void FootprintWriter::entry_has_changed(std::string_view path) {
  const std::string directory(parent_directory(path));
  if (is_in_tree(directory)) fact_at(directory).touched_at = wall_clock();
}

void FootprintWriter::add(Footprint part) {
  for (FootprintFile& fact : part.paths) {
    if (const auto known = index_.find(fact.path); known != index_.end()) {
      merge(*known->second, fact);
    } else {
      FootprintFile& added = footprint_.paths.emplace_back(std::move(fact));
      index_.emplace(added.path, &added);
    }
  }
  for (ListingFact& listing : part.listings) add_listing(std::move(listing));
}

Footprint FootprintWriter::finish() {
  for (const auto& [path, listing] : std::exchange(listed_, {})) {
    DirectoryFact asked{.path = Name(path),
                        .was_recent = listing.was_recent(),
                        .stamp = listing.stamp(),
                        .wildcards = {"*", ".*"}};
    asked.found = asked.answer(listing);
    add_listing({std::move(asked), true, listing.digest()});
  }
  index_.clear();
  return std::exchange(footprint_, {});
}

}  // namespace mk2ninja
