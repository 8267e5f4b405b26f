#include "mk2ninja/base/record_file.h"

#include <cstring>

namespace mk2ninja {
namespace {

using Entry = RecordWriter::Entry;

struct Header {
  Hash identity;
  std::uint64_t entries;
  std::uint64_t record_bytes;
  Hash index_checksum;
};

template <typename T>
std::string_view bytes_of(const T* items, std::size_t count) {
  return {reinterpret_cast<const char*>(items), count * sizeof(T)};
}

}  // namespace

void Encoder::text(const std::string_view& value) {
  number(value.size());
  body_ += value;
}

void Encoder::name(const Name& value) {
  std::uint32_t& known = numbers_[value];
  if (known == 0) {
    names_.push_back(value);
    known = static_cast<std::uint32_t>(names_.size());
  }
  number(known - 1);
}

std::string Encoder::finish() {
  const std::string body = std::exchange(body_, {});
  number(names_.size());
  for (const Name each : std::exchange(names_, {})) {
    text(each.text());
    numbers_[each] = 0;
  }
  body_ += body;
  return std::exchange(body_, {});
}

Decoder::Decoder(std::string_view record, Arena& arena) : rest_(record), arena_(arena) {
  names_.resize(count());
  for (Name& each : names_) {
    std::string_view spelling;
    text(spelling);
    each = Name(spelling);
  }
}

void Decoder::raw(void* data, std::size_t size) {
  if (size > rest_.size()) throw Damaged();
  std::memcpy(data, rest_.data(), size);
  rest_.remove_prefix(size);
}

void Decoder::text(std::string_view& value) {
  const std::size_t size = count();
  if (size > rest_.size()) throw Damaged();
  value = rest_.substr(0, size);
  rest_.remove_prefix(size);
}

void RecordWriter::add_bytes(std::string_view key, std::string_view record) {
  const Hash hash = hash_bytes(key);
  entries_.push_back({hash, hash_bytes(record, hash), records_.size(), record.size()});
  records_ += record;
}

std::string RecordWriter::finish(Hash identity) {
  std::ranges::sort(entries_, [](const Entry& a, const Entry& b) { return a.key < b.key; });
  const std::string_view index = bytes_of(entries_.data(), entries_.size());
  const Header header{identity, entries_.size(), records_.size(), hash_bytes(index)};
  return concat(bytes_of(&header, 1), index, records_);
}

RecordReader::RecordReader(std::string_view bytes, Hash identity) {
  Header header{};
  if (bytes.size() < sizeof header) throw Damaged();
  std::memcpy(&header, bytes.data(), sizeof header);
  bytes.remove_prefix(sizeof header);
  if (header.identity != identity || header.entries > bytes.size() / sizeof(Entry)) throw Damaged();
  index_ = bytes.substr(0, header.entries * sizeof(Entry));
  records_ = bytes.substr(index_.size());
  index_checksum_ = header.index_checksum;
  if (records_.size() != header.record_bytes) throw Damaged();
}

Entry RecordReader::entry_at(std::size_t index) const {
  Entry entry{};
  std::memcpy(&entry, index_.data() + index * sizeof entry, sizeof entry);
  return entry;
}

std::string_view RecordReader::checked(const Entry& entry) const {
  if (entry.offset > records_.size()) throw Damaged();
  const std::string_view record = records_.substr(entry.offset, entry.size);
  if (hash_bytes(record, entry.key) != entry.checksum) throw Damaged();
  return record;
}

std::optional<std::string_view> RecordReader::find(std::string_view key) const {
  const Hash hash = hash_bytes(key);
  for (std::size_t low = 0, high = index_.size() / sizeof(Entry); low < high;) {
    const std::size_t middle = (low + high) / 2;
    const Entry entry = entry_at(middle);
    if (entry.key == hash) return checked(entry);
    if (entry.key < hash) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

std::string_view RecordReader::get(std::string_view key) const {
  const auto record = find(key);
  if (!record) throw Damaged();
  return *record;
}

void RecordReader::verify() const {
  if (hash_bytes(index_) != index_checksum_) throw Damaged();
  for (std::size_t i = 0; i < index_.size() / sizeof(Entry); ++i) checked(entry_at(i));
}

}  // namespace mk2ninja
