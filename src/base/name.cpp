#include "mk2ninja/base/name.h"

#include "mk2ninja/base/text.h"

namespace mk2ninja {

std::string_view Arena::copy(std::string_view text) {
  char* room = take(text.size() + 1);
  *std::copy(text.begin(), text.end(), room) = '\0';
  return {room, text.size()};
}

char* Arena::take(std::size_t bytes) {
  constexpr std::size_t kBlockSize = 64 * 1024;
  bytes = (bytes + kAlignment - 1) & ~(kAlignment - 1);
  if (bytes > left_) {
    left_ = std::max(bytes, kBlockSize);
    next_ = blocks_.emplace_back(new char[left_]).get();
  }
  char* room = next_;
  next_ += bytes;
  left_ -= bytes;
  return room;
}

namespace {
constexpr std::string_view kEmptyText = "";
}

const std::string_view* Name::texts_ = &kEmptyText;

/// Open addressing; each slot keeps its hash so that a miss rarely touches the text.
class NameTable {
 public:
  static NameTable& instance() {
    static auto* const table = new NameTable;  // Never destroyed: names outlive everything.
    return *table;
  }

  std::uint32_t find(std::string_view text) { return slot_for(text, hash_of(text)).id; }

  std::uint32_t intern(std::string_view text) {
    const std::uint32_t hash = hash_of(text);
    Slot& slot = slot_for(text, hash);
    if (slot.id != 0) return slot.id;
    const std::uint32_t id = count();
    slot = {hash, id};
    texts_.push_back(arena_.copy(text));
    Name::texts_ = texts_.data();
    if (texts_.size() * 2 > slots_.size()) grow();
    return id;
  }

  std::uint32_t count() const { return static_cast<std::uint32_t>(texts_.size()); }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = 0;
  };

  static std::uint32_t hash_of(std::string_view text) {
    return static_cast<std::uint32_t>(hash_bytes(text));
  }

  Slot& slot_for(std::string_view text, std::uint32_t hash) {
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.id == 0 || (slot.hash == hash && texts_[slot.id] == text)) return slot;
    }
  }

  void grow() {
    std::vector<Slot> larger(slots_.size() * 4);
    for (const Slot& slot : slots_) {
      if (slot.id == 0) continue;
      std::size_t at = slot.hash;
      while (larger[at & (larger.size() - 1)].id != 0) ++at;
      larger[at & (larger.size() - 1)] = slot;
    }
    slots_ = std::move(larger);
  }

  Arena arena_;
  std::vector<Slot> slots_ = std::vector<Slot>(1024);
  std::vector<std::string_view> texts_{kEmptyText};
};

Name::Name(std::string_view text) : id_(text.empty() ? 0 : NameTable::instance().intern(text)) {}

Name Name::find(std::string_view text) { return from_id(NameTable::instance().find(text)); }

std::uint32_t Name::count() { return NameTable::instance().count(); }

}  // namespace mk2ninja
