#include "process_memory.h"

#include <sys/uio.h>

#include <bit>
#include <cstring>

namespace mk2ninja {

bool ProcessMemory::read(std::uint64_t address, void* out, std::size_t size) const {
  const iovec ours{out, size};
  const iovec theirs{std::bit_cast<void*>(static_cast<std::uintptr_t>(address)), size};
  return process_vm_readv(pid_, &ours, 1, &theirs, 1, 0) == static_cast<ssize_t>(size);
}

std::string_view ProcessMemory::rest_of_page(std::uint64_t address) {
  const std::uint64_t start = address - address % kPageSize;
  if (start != page_address_) page_address_ = read(start, page_.data(), kPageSize) ? start : 0;
  if (page_address_ == 0) return {};
  return std::string_view(page_.data(), kPageSize).substr(address - start);
}

std::optional<std::uint64_t> ProcessMemory::word(std::uint64_t address) {
  std::uint64_t value = 0;
  const std::string_view bytes = rest_of_page(address);
  if (bytes.size() < sizeof value) return std::nullopt;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

std::optional<std::string> ProcessMemory::text(std::uint64_t address) {
  std::string found;
  while (true) {
    const std::string_view bytes = rest_of_page(address + found.size());
    if (bytes.empty()) return std::nullopt;
    const std::size_t end = bytes.find('\0');
    found += bytes.substr(0, end);
    if (end != kNotFound) return found;
  }
}

std::optional<Strings> ProcessMemory::texts(std::uint64_t address) {
  Strings found;
  ProcessMemory pointers(pid_);
  for (; const auto pointer = pointers.word(address); address += sizeof address) {
    if (*pointer == 0) return found;
    auto each = text(*pointer);
    if (!each) break;
    found.push_back(std::move(*each));
  }
  return std::nullopt;
}

}  // namespace mk2ninja
