// The memory of a process that we trace.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

class ProcessMemory {
 public:
  explicit ProcessMemory(int pid) : pid_(pid) {}

  bool read(std::uint64_t address, void* out, std::size_t size) const;
  std::optional<std::uint64_t> word(std::uint64_t address);
  /// Reads up to the NUL.
  std::optional<std::string> text(std::uint64_t address);
  /// Reads the texts of an array of pointers that ends in a null one.
  std::optional<Strings> texts(std::uint64_t address);

 private:
  /// From `address` to the end of its page; empty if that cannot be read.
  std::string_view rest_of_page(std::uint64_t address);

  static constexpr std::size_t kPageSize = 4096;
  int pid_;
  std::uint64_t page_address_ = 0;
  std::array<char, kPageSize> page_;
};

}  // namespace mk2ninja
