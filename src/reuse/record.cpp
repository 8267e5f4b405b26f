#include "mk2ninja/reuse/record.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, NotCacheable& not_cacheable) {
  transfer_enum(codec, not_cacheable.reason, MissReason::failed);
  transfer(codec, not_cacheable.detail);
}

template <typename Codec>
void transfer(Codec& codec, FootprintFile& fact) {
  transfer_all(codec, static_cast<FileFact&>(fact), fact.written_at, fact.touched_at,
               fact.is_disputed);
}

template <typename Codec>
void transfer(Codec& codec, Transcript::Piece& piece) {
  transfer_enum(codec, piece.stream, Stream::err);
  transfer(codec, piece.text);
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
