#include "mk2ninja/base/codec.h"

namespace mk2ninja {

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

}  // namespace mk2ninja
