#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace mk2ninja {

/// Storage for plain data that lives as long as its owner and never moves.
class Arena {
 public:
  /// The copy is followed by a NUL byte.
  std::string_view copy(std::string_view text);

  template <typename T>
  std::span<T> allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    return {reinterpret_cast<T*>(take(count * sizeof(T))), count};
  }

  template <typename T>
  std::span<const T> copy(const std::vector<T>& items) {
    const std::span<T> room = allocate<T>(items.size());
    std::uninitialized_copy(items.begin(), items.end(), room.begin());
    return room;
  }

  template <typename T>
  T& make(const T& value) {
    return *new (allocate<T>(1).data()) T(value);
  }

 private:
  static constexpr std::size_t kAlignment = 8;
  char* take(std::size_t bytes);

  std::vector<std::unique_ptr<char[]>> blocks_;
  char* next_ = nullptr;
  std::size_t left_ = 0;
};

/// An interned string: a file or variable name as a dense 32-bit id.
///
/// The table behind it is the program's one global. Only the main thread may add names.
class Name {
 public:
  /// The empty name, which has id 0 and converts to false.
  constexpr Name() = default;
  explicit Name(std::string_view text);

  /// The name if it has been interned, else the empty name.
  static Name find(std::string_view text);
  static Name from_id(std::uint32_t id) {
    Name name;
    name.id_ = id;
    return name;
  }
  /// One more than the largest id so far.
  static std::uint32_t count();

  std::uint32_t id() const { return id_; }
  std::string_view text() const { return texts_[id_]; }
  std::string str() const { return std::string(text()); }
  const char* c_str() const { return text().data(); }
  explicit operator bool() const { return id_ != 0; }
  bool operator==(const Name&) const = default;

 private:
  friend class NameTable;
  static const std::string_view* texts_;
  std::uint32_t id_ = 0;
};

/// A side table with one value for each name.
template <typename T>
class NameMap {
 public:
  T& operator[](Name name) {
    if (name.id() >= values_.size()) values_.resize(Name::count() + Name::count() / 4);
    return values_[name.id()];
  }
  T get(Name name) const { return name.id() < values_.size() ? values_[name.id()] : T{}; }

 private:
  std::vector<T> values_;
};

class NameSet {
 public:
  /// Returns whether the name is new to the set.
  bool insert(Name name) { return std::exchange(members_[name], 1) == 0; }
  bool contains(Name name) const { return members_.get(name) != 0; }

 private:
  NameMap<char> members_;
};

struct NameHash {
  std::size_t operator()(Name name) const { return name.id(); }
};

}  // namespace mk2ninja
