// The container of every cache: records under string keys, each of which can be found and verified
// without reading the others. A header comes first, then an index that is sorted by the hashes of
// the keys, and then the records.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/name.h"
#include "mk2ninja/base/pattern.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

// The binary encoding of all caches. One `transfer` or `fields` function for each type serves both
// directions.

/// A stored file is not what we wrote.
class Damaged : public std::runtime_error {
 public:
  Damaged() : std::runtime_error("the snapshot is damaged") {}
};

class Encoder {
 public:
  static constexpr bool kDecodes = false;

  void number(const std::uint64_t& value) {
    std::uint64_t rest = value;
    for (; rest >= 0x80; rest >>= 7) body_ += static_cast<char>(rest | 0x80);
    body_ += static_cast<char>(rest);
  }
  void raw(const void* data, std::size_t size) {
    body_.append(static_cast<const char*>(data), size);
  }
  void text(const std::string_view& value);
  void name(const Name& value);
  /// Writes the number of items that follow, and returns it as the decoder does.
  std::size_t count(std::size_t value) {
    number(value);
    return value;
  }

  /// The finished record. The encoder can then start another.
  std::string finish();

 private:
  std::string body_;
  std::vector<Name> names_;
  NameMap<std::uint32_t> numbers_;  // Positions in `names_`, plus one.
};

/// Throws Damaged rather than read past the end.
class Decoder {
 public:
  static constexpr bool kDecodes = true;

  /// Lists and texts that the results only point to are put in `arena`.
  Decoder(std::string_view record, Arena& arena);

  void number(std::uint64_t& value) {
    value = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_[0]);
      rest_.remove_prefix(1);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return;
    }
    throw Damaged();
  }
  void raw(void* data, std::size_t size);
  void text(std::string_view& value);
  void name(Name& value) { value = names_[index(names_.size())]; }
  /// Each item takes a byte at least, so a damaged count cannot ask for much memory.
  std::size_t count(std::size_t /*unused*/ = 0) { return index(rest_.size() + 1); }
  /// Reads a number that must be below `limit`.
  std::size_t index(std::size_t limit) {
    std::uint64_t value = 0;
    number(value);
    if (value >= limit) throw Damaged();
    return value;
  }
  Arena& arena() { return arena_; }

 private:
  std::string_view rest_;
  std::vector<Name> names_;
  Arena& arena_;
};

template <typename Codec, typename... Fields>
void transfer_all(Codec& codec, Fields&... fields) {
  (transfer(codec, fields), ...);
}

/// Encoding changes nothing, though it shares its signatures with decoding.
template <typename T>
void encode(Encoder& encoder, const T& value) {
  transfer(encoder, const_cast<T&>(value));
}

template <typename T>
T decode(Decoder& decoder) {
  T value{};
  transfer(decoder, value);
  return value;
}

template <typename Codec, typename T>
requires std::is_integral_v<T>
void transfer(Codec& codec, T& value) {
  if constexpr (sizeof(T) == sizeof(std::uint64_t)) {
    codec.raw(&value, sizeof value);
  } else {
    std::uint64_t wide = static_cast<std::uint32_t>(value);
    codec.number(wide);
    if constexpr (Codec::kDecodes) value = static_cast<T>(wide);
  }
}

template <typename Codec, typename Enum>
void transfer_enum(Codec& codec, Enum& value, Enum last) {
  if constexpr (Codec::kDecodes) {
    value = static_cast<Enum>(codec.index(static_cast<std::size_t>(last) + 1));
  } else {
    codec.number(static_cast<std::uint64_t>(value));
  }
}

template <typename Codec, typename... Fields>
void transfer(Codec& codec, std::tuple<Fields...>& tuple) {
  std::apply(
      [&codec](auto&... each) {
        transfer_all(codec, const_cast<std::remove_cvref_t<Fields>&>(each)...);
      },
      tuple);
}

/// A struct is stored as the members that its `fields` ties together.
template <typename Codec, typename T>
auto transfer(Codec& codec, T& value) -> decltype(value.fields(), void()) {
  auto fields = value.fields();
  transfer(codec, fields);
}

template <typename Codec>
void transfer(Codec& codec, Name& name) {
  codec.name(name);
}

template <typename Codec>
void transfer(Codec& codec, std::string& text) {
  std::string_view view = text;
  codec.text(view);
  if constexpr (Codec::kDecodes) text = view;
}

template <typename Codec>
void transfer(Codec& codec, std::string_view& text) {
  codec.text(text);
  if constexpr (Codec::kDecodes) {
    text = text.empty() ? std::string_view() : codec.arena().copy(text);
  }
}

/// For vectors and deques.
template <typename Codec, template <typename...> typename List, typename T>
auto transfer(Codec& codec, List<T, std::allocator<T>>& items) -> decltype(items.resize(0)) {
  const std::size_t count = codec.count(items.size());
  if constexpr (Codec::kDecodes) items.resize(count);
  for (T& item : items) transfer(codec, item);
}

template <typename Codec, typename T>
void transfer(Codec& codec, std::span<const T>& items) {
  const std::size_t count = codec.count(items.size());
  if constexpr (Codec::kDecodes) {
    const std::span<T> room = codec.arena().template allocate<T>(count);
    for (T& item : room) transfer(codec, *new (&item) T{});
    items = room;
  } else {
    for (const T& item : items) encode(codec, item);
  }
}

template <typename Codec>
void transfer(Codec& codec, Pattern& pattern) {
  std::string prefix = pattern.prefix();
  std::string suffix = pattern.suffix();
  bool has_percent = pattern.has_percent();
  transfer_all(codec, prefix, suffix, has_percent);
  if constexpr (Codec::kDecodes) {
    pattern = has_percent ? Pattern(prefix, suffix) : Pattern::literal(prefix);
  }
}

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

/// A whole file that holds one value.
template <typename T>
std::string encode_file(const T& value, Hash identity) {
  RecordWriter writer;
  writer.add_encoded("", value);
  return writer.finish(identity);
}

/// Nothing if the bytes are damaged, or were written for another identity.
template <typename T>
std::optional<T> decode_file(std::string_view bytes, Hash identity) {
  if (bytes.empty()) return std::nullopt;  // A process's first exception takes milliseconds.
  try {
    return RecordReader(bytes, identity).decoded<T>("");
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

}  // namespace mk2ninja
