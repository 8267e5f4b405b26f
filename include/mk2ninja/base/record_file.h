// The container of every cache: records under string keys, each of which can be found and verified
// without reading the others. A header comes first, then an index that is sorted by the hashes of
// the keys, and then the records.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/codec.h"
#include "mk2ninja/base/hash.h"

namespace mk2ninja {

class RecordWriter {
 public:
  void add_bytes(std::string_view key, std::string_view record);
  /// Stores what `encoder` has collected.
  void add(std::string_view key, Encoder& encoder) { add_bytes(key, encoder.finish()); }
  /// Stores one value, which `RecordReader::decoded` gives back.
  template <typename T>
  void add_encoded(std::string_view key, const T& value) {
    Encoder encoder;
    encode(encoder, value);
    add(key, encoder);
  }
  /// The whole file. Only a reader that gives the same `identity` accepts it.
  std::string finish(Hash identity);

  struct Entry {
    Hash key;
    Hash checksum;
    std::uint64_t offset;
    std::uint64_t size;
  };

 private:
  std::vector<Entry> entries_;
  std::string records_;
};

class RecordReader {
 public:
  /// Throws Damaged unless `bytes`, which must outlive the reader, were written for `identity`.
  RecordReader(std::string_view bytes, Hash identity);

  /// Throws Damaged if the record is there and has been altered.
  std::optional<std::string_view> find(std::string_view key) const;
  /// Throws Damaged also if it is missing.
  std::string_view get(std::string_view key) const;
  /// The type must own all of its data.
  template <typename T>
  T decoded(std::string_view key) const {
    Arena unused;
    Decoder decoder(get(key), unused);
    return decode<T>(decoder);
  }
  /// Checks the index and every record.
  void verify() const;

 private:
  RecordWriter::Entry entry_at(std::size_t index) const;
  std::string_view checked(const RecordWriter::Entry& entry) const;

  std::string_view index_;
  std::string_view records_;
  Hash index_checksum_ = 0;
};

}  // namespace mk2ninja
