#include "mk2ninja/reuse/record.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

namespace {

/// One bit for each, in one number.
template <typename Codec, typename... Flags>
void transfer_flags(Codec& codec, Flags&... flags) {
  std::uint64_t bits = 0;
  std::uint64_t bit = 1;
  ((bits |= flags ? bit : 0, bit *= 2), ...);
  codec.number(bits);
  if constexpr (Codec::kDecodes) ((flags = bits % 2 != 0, bits /= 2), ...);
}

/// Leaves out the start that the path shares with the one before it.
template <typename Codec>
void transfer_path(Codec& codec, std::string& path, std::string_view before) {
  if constexpr (Codec::kDecodes) {
    const std::size_t shared = codec.index(before.size() + 1);
    std::string_view rest;
    codec.text(rest);
    path = concat(before.substr(0, shared), rest);
  } else {
    const auto shared =
        static_cast<std::size_t>(std::ranges::mismatch(path, before).in1 - path.begin());
    codec.number(shared);
    codec.text(std::string_view(path).substr(shared));
  }
}

/// A make's record repeats the facts of all makes below it, so these are most of the state folder.
template <typename Codec>
void transfer_fact(Codec& codec, FootprintFile& fact) {
  FileState& state = fact.state;
  bool exists = state.exists();
  bool has_content = fact.content != 0;
  bool is_written = fact.written_at != 0 || fact.touched_at != 0;
  transfer_flags(codec, exists, has_content, is_written, fact.needs_kind, fact.needs_content,
                 fact.needs_time, fact.needs_stamp, fact.was_recent, fact.is_disputed);
  if (exists) {
    transfer_all(codec, state.stamp.modified, state.stamp.changed, state.mode, state.owner,
                 state.group, state.hard_links);
    codec.number(state.stamp.inode);
    codec.number(state.stamp.size);
  }
  if (has_content) transfer(codec, fact.content);
  if (is_written) transfer_all(codec, fact.written_at, fact.touched_at);
}

}  // namespace

template <typename Codec>
void transfer(Codec& codec, Footprint& footprint) {
  footprint.paths.resize(codec.count(footprint.paths.size()));
  std::string_view before;
  for (FootprintFile& fact : footprint.paths) {
    transfer_path(codec, fact.path, before);
    transfer_fact(codec, fact);
    before = fact.path;
  }
  transfer(codec, footprint.listings);
}

void Record::make_negative() {
  output = {};
  // The listings are as the step left them, and not as the next run will find them.
  footprint.listings.clear();
  day = 0;
}

std::string RecordStore::path_of(const StepKey& key, int age) const {
  return concat(folder_, "/", to_hex(key.hash), age == 0 ? "" : "-" + std::to_string(age));
}

std::optional<CheckedRecord> RecordStore::load(const StepKey& key, int age) const {
  std::optional<Record> record =
      decode_file<Record>(StoredFile(path_of(key, age)).bytes(), key.hash ^ program_identity());
  if (!record) return std::nullopt;
  CheckedRecord found{std::move(*record)};
  found.has_expired = found.record.day != 0 && found.record.day != calendar_();
  found.check = found.record.footprint.bring_up_to_date();
  if (found.record.volatile_digest != key.volatile_inputs.digest(found.record.volatile_use)) {
    found.check.change.raise(MissReason::other_variables);
  }
  return found;
}

std::optional<CheckedRecord> RecordStore::load(const StepKey& key) const {
  constexpr int kOldest = 2;
  std::optional<CheckedRecord> latest = load(key, 0);
  if (!latest) return latest;
  if (latest->can_be_replayed()) {
    if (latest->check.is_worth_saving) save(key, latest->record);
    return latest;
  }
  std::optional<CheckedRecord> older;
  int age = 0;
  while (age < kOldest && !(older && older->can_be_replayed())) older = load(key, ++age);
  if (!latest->record.not_cacheable && latest->check.may_recur && !latest->has_expired) {
    for (; age > 0; --age) copy(key, age - 1, age);
  }
  if (!older || !older->can_be_replayed()) return latest;
  save(key, older->record);
  return older;
}

void RecordStore::copy(const StepKey& key, int from, int to) const {
  const StoredFile file(path_of(key, from));
  if (!file.bytes().empty()) store_in_cache(path_of(key, to), file.bytes());
}

void RecordStore::save(const StepKey& key, Record& record) const {
  record.volatile_digest = key.volatile_inputs.digest(record.volatile_use);
  store_in_cache(path_of(key, 0), encode_file(record, key.hash ^ program_identity()));
}

void RecordStore::remove(const StepKey& key) const { remove_file(path_of(key, 0)); }

std::string Report::encode(const Record& record, const NotCacheable& why_it_ran,
                           const Footprint& way_in) {
  return encode_file(std::tie(record, why_it_ran, way_in), program_identity());
}

std::optional<Report> Report::decode(std::string_view bytes) {
  return decode_file<Report>(bytes, program_identity());
}

}  // namespace mk2ninja
