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

void Record::make_negative(Day current_day) {
  output = {};
  // The listings are as the step left them, and not as the next run will find them.
  footprint.listings.clear();
  day = current_day;
}

std::string RecordStore::path_of(Hash key) const { return concat(folder_, "/", to_hex(key)); }

std::optional<CheckedRecord> RecordStore::load(Hash key) const {
  std::optional<Record> record =
      decode_file<Record>(StoredFile(path_of(key)).bytes(), key ^ program_identity());
  if (!record) return std::nullopt;
  CheckedRecord found{std::move(*record)};
  found.has_expired = found.record.day != 0 && found.record.day != calendar_();
  found.check = found.record.footprint.bring_up_to_date();
  if (found.can_be_replayed() && found.check.is_worth_saving) save(key, found.record);
  return found;
}

void RecordStore::save(Hash key, const Record& record) const {
  store_in_cache(path_of(key), encode_file(record, key ^ program_identity()));
}

void RecordStore::remove(Hash key) const { remove_file(path_of(key)); }

std::string Report::encode(const Record& record, const NotCacheable& why_it_ran,
                           const Footprint& way_in) {
  return encode_file(std::tie(record, why_it_ran, way_in), program_identity());
}

std::optional<Report> Report::decode(std::string_view bytes) {
  return decode_file<Report>(bytes, program_identity());
}

}  // namespace mk2ninja
