#include "mk2ninja/reuse/record.h"

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/os/system.h"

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
void transfer(Codec& codec, ListingFact& fact) {
  transfer_all(codec, fact.asked, fact.is_whole, fact.digest);
}

template <typename Codec>
void transfer(Codec& codec, Transcript::Piece& piece) {
  transfer_enum(codec, piece.stream, Stream::err);
  transfer(codec, piece.text);
}

template <typename Codec>
void transfer(Codec& codec, Footprint& footprint) {
  const std::size_t count = codec.count(footprint.paths.size());
  if constexpr (Codec::kDecodes) footprint.paths.resize(count);
  for (FootprintFile& fact : footprint.paths) transfer(codec, fact);
  transfer(codec, footprint.listings);
}

template <typename Codec>
void transfer(Codec& codec, Record& record) {
  transfer_all(codec, record.not_cacheable, record.footprint, record.output.pieces, record.status,
               record.day, record.is_due, record.has_sub_make, record.result);
}

namespace {

constexpr std::string_view kRecordKey = "record";
constexpr std::string_view kReasonKey = "reason";
constexpr std::string_view kWayInKey = "way in";

}  // namespace

void Record::make_negative(Day current_day) {
  output = {};
  // The listings are as the step left them, and not as the next run will find them.
  footprint.listings.clear();
  day = current_day;
}

std::string RecordStore::path_of(Hash key) const { return concat(folder_, "/", to_hex(key)); }

std::optional<CheckedRecord> RecordStore::load(Hash key) const {
  const StoredFile file(path_of(key));
  if (file.bytes().empty()) return std::nullopt;
  try {
    CheckedRecord found{
        RecordReader(file.bytes(), key ^ program_identity()).decoded<Record>(kRecordKey)};
    found.has_expired = found.record.day != 0 && found.record.day != calendar_();
    found.check = found.record.footprint.bring_up_to_date();
    if (found.can_be_replayed() && found.check.is_worth_saving) save(key, found.record);
    return found;
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

void RecordStore::save(Hash key, const Record& record) const {
  RecordWriter writer;
  writer.add_encoded(kRecordKey, record);
  store_in_cache(path_of(key), writer.finish(key ^ program_identity()));
}

void RecordStore::remove(Hash key) const { remove_file(path_of(key)); }

std::string Report::encode(const Record& record, const NotCacheable& why_it_ran,
                           const Footprint& way_in) {
  RecordWriter writer;
  writer.add_encoded(kRecordKey, record);
  writer.add_encoded(kReasonKey, why_it_ran);
  writer.add_encoded(kWayInKey, way_in);
  return writer.finish(program_identity());
}

std::optional<Report> Report::decode(std::string_view bytes) {
  try {
    const RecordReader reader(bytes, program_identity());
    return Report{reader.decoded<Record>(kRecordKey), reader.decoded<NotCacheable>(kReasonKey),
                  reader.decoded<Footprint>(kWayInKey)};
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

}  // namespace mk2ninja
