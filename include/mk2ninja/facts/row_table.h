// A table of some 70,000 rows at most, in a file that all processes of a tree share without a lock.
#pragma once

#include <array>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

template <typename T>
Hash hash_object(const T& object, Hash seed = 0) {
  static_assert(std::has_unique_object_representations_v<T>);
  return hash_bytes({reinterpret_cast<const char*>(&object), sizeof object}, seed);
}

/// Any row may be lost: to another that takes its place, or to a write that its checksum shows to
/// be torn. Any thread may use the table.
template <typename Row>
class RowTable {
 public:
  explicit RowTable(const std::string& path) : file_(open_lock_file(path)) {}

  std::optional<Row> find(Hash key) const {
    const Slot slot = place_for(key).slot;
    return slot.key == key && slot.check == hash_object(slot.row, key) ? std::optional(slot.row)
                                                                       : std::nullopt;
  }

  void put(Hash key, const Row& row) const {
    const Slot slot{key, row, hash_object(row, key)};
    write_at(file_, place_for(key).offset, &slot, sizeof slot);
  }

 private:
  struct Slot {
    Hash key = 0;
    Row row;
    Hash check = 0;
  };
  struct Position {
    std::uint64_t offset = 0;
    Slot slot;
  };

  /// The slot that has the key, or else a free one, or else one to take over. A key has a bucket in
  /// each part of the file. The later parts are larger, so the file is short for a small tree.
  Position place_for(Hash key) const {
    Position last;
    std::uint64_t start = 0;
    for (const Hash buckets : {Hash{127}, Hash{2039}, Hash{16381}}) {
      std::array<Slot, 4> bucket{};
      const std::uint64_t offset = start + key % buckets * sizeof bucket;
      read_at(file_, offset, &bucket, sizeof bucket);
      for (std::size_t way = 0; way < bucket.size(); ++way) {
        const Position here{offset + way * sizeof(Slot), bucket[way]};
        if (here.slot.key == key || here.slot.check == 0) return here;
        if (way == (key >> 32U) % bucket.size()) last = here;
      }
      start += buckets * sizeof bucket;
    }
    return last;
  }

  Descriptor file_;
};

}  // namespace mk2ninja
