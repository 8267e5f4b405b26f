#include "mk2ninja/reuse/footprint_writer.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/path_walk.h"
#include "mk2ninja/os/kernel_files.h"

namespace mk2ninja {

namespace {

/// A hash lets a record outlive a new stamp, which is worth a little reading.
constexpr std::uint64_t kLargestHashedByChoice = 1 << 20;
constexpr std::uint64_t kLargestHashed = 64 << 20;

void take_state(PathFact& fact, const PathFact& from) {
  fact.state = from.state;
  fact.content = from.content;
  fact.was_recent = from.was_recent;
}

/// Joins two facts about a file that no part of the step has written.
void reconcile(PathFact& fact, const PathFact& other) {
  fact.is_disputed |= !fact.is_same_kind(other.state);
  if (!other.needs_more_than_kind()) return;
  if (!fact.needs_more_than_kind()) return take_state(fact, other);
  fact.is_disputed |= fact.state.stamp != other.state.stamp ||
                      (fact.content != 0 && other.content != 0 && fact.content != other.content);
  if (fact.content == 0) fact.content = other.content;
  fact.was_recent |= other.was_recent;
}

void merge(PathFact& fact, const PathFact& other) {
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

void note_content(PathFact& fact, bool wants_hash) {
  if (fact.written_at != 0 || !(fact.state.is_regular() || fact.state.is_link())) return;
  fact.needs_content = true;
  if (fact.content != 0 || !(wants_hash || fact.was_recent)) return;
  if (fact.state.stamp.size <= kLargestHashed) {
    fact.content = fact.hash_content(fact.state);
  } else {
    fact.is_disputed |= fact.was_recent;
  }
}

}  // namespace

FootprintWriter::FootprintWriter(std::string state_folder)
    : state_folder_(std::move(state_folder)) {}

bool FootprintWriter::is_in_tree(std::string_view path) const {
  return is_within(path, parent_directory(state_folder_));
}

FootprintWriter::Place::Area FootprintWriter::area_of(std::string_view path) const {
  if (is_within(path, state_folder_)) return Place::Area::own;
  return is_in_kernel_folder(path) ? Place::Area::system : Place::Area::files;
}

PathFact& FootprintWriter::fact_at(const std::string& path) {
  if (const auto known = index_.find(path); known != index_.end()) return *known->second;
  PathFact& fact = footprint_.paths.emplace_back(PathFact{path, state_of(path.c_str())});
  fact.was_recent = fact.state.stamp.is_recent();
  if (fact.state.is_link()) note_content(fact, true);
  index_.emplace(fact.path, &fact);
  return fact;
}

FootprintWriter::Place FootprintWriter::place_at(const std::string& path) {
  Place place{area_of(path), path};
  if (place.area != Place::Area::files) return place;
  const bool is_new = !index_.contains(path);
  PathFact& fact = *(place.fact = &fact_at(path));
  // A sub-make, whose writes we learn of only later, may have made what was missing.
  const bool may_have_changed = !is_new && (fact.written_at != 0 || !fact.state.exists());
  place.now = may_have_changed ? state_of(path.c_str()) : fact.state;
  fact.is_disputed |= place.now.exists() != fact.state.exists();
  return place;
}

FootprintWriter::Place FootprintWriter::look(std::string_view directory, std::string_view path,
                                             bool follows_link) {
  Place place;
  WalkEnd end = walk_path(directory, path, follows_link, [this, &place](const std::string& here) {
    place = place_at(here);
    if (place.now.is_link()) return Waypoint::link;
    const bool leads_on = place.area != Place::Area::files || place.now.is_directory();
    return leads_on ? Waypoint::directory : Waypoint::dead_end;
  });
  if (end.is_blocked) return {.path = std::move(end.path)};
  return end.was_visited ? place : place_at(end.path);
}

void FootprintWriter::will_read(const Place& place) {
  if (place.fact == nullptr) return;
  note_content(*place.fact,
               place.now.stamp.size <= kLargestHashedByChoice && is_in_tree(place.path));
}

bool FootprintWriter::will_write(const Place& place) {
  if (place.fact == nullptr || place.fact->written_at != 0) return true;
  note_content(*place.fact, true);
  place.fact->written_at = precise_clock();
  return place.now.stamp.size <= kLargestHashed;
}

void FootprintWriter::will_list(const std::string& directory) {
  listed_.try_emplace(directory, directory.c_str());
}

void FootprintWriter::entry_has_changed(std::string_view path) {
  const std::string directory(parent_directory(path));
  if (is_in_tree(directory)) fact_at(directory).touched_at = precise_clock();
}

void FootprintWriter::add(Footprint part) {
  for (PathFact& fact : part.paths) {
    if (const auto known = index_.find(fact.path); known != index_.end()) {
      merge(*known->second, fact);
    } else {
      PathFact& added = footprint_.paths.emplace_back(std::move(fact));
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
