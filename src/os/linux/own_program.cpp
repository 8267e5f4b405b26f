// Which program this is. /proc knows best, but a chroot or a container may lack it.
#include <elf.h>
#include <link.h>
#include <sys/auxv.h>

#include <bit>
#include <cerrno>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/version.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

constexpr const char* kRunningProgram = "/proc/self/exe";

/// The path that our parent gave to execve, made absolute.
std::string find_started_path() {
  const auto* given = std::bit_cast<const char*>(getauxval(AT_EXECFN));
  const std::string_view path = given != nullptr ? given : program_invocation_name;
  return join_path(path.starts_with('/') ? "" : find_current_directory().value_or(""), path);
}

/// It is set before `main`, because the path may be relative to a directory that -C leaves.
const std::string kStartedPath = find_started_path();

/// `notes` is a segment of ELF notes, whose parts start at multiples of `alignment`.
std::string_view build_id_among(std::string_view notes, std::size_t alignment) {
  constexpr std::string_view kOwner(ELF_NOTE_GNU, sizeof ELF_NOTE_GNU);
  const auto aligned = [alignment](std::size_t size) {
    return (size + alignment - 1) / alignment * alignment;
  };
  for (ElfW(Nhdr) header{}; notes.size() >= sizeof header;) {
    std::memcpy(&header, notes.data(), sizeof header);
    const std::size_t content = aligned(sizeof header + header.n_namesz);
    const std::size_t end = aligned(content + header.n_descsz);
    if (end > notes.size()) break;
    if (header.n_type == NT_GNU_BUILD_ID &&
        notes.substr(sizeof header, header.n_namesz) == kOwner) {
      return notes.substr(content, header.n_descsz);
    }
    notes.remove_prefix(end);
  }
  return {};
}

/// The linker's hash of the program, read from our own memory. It is empty if the linker left none.
std::string_view build_id() {
  const auto search = [](dl_phdr_info* program, std::size_t /*size*/, void* result) {
    std::string_view& id = *static_cast<std::string_view*>(result);
    for (const ElfW(Phdr) & segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
      if (segment.p_type != PT_NOTE || !id.empty()) continue;
      const auto* notes = std::bit_cast<const char*>(program->dlpi_addr + segment.p_vaddr);
      id = build_id_among({notes, segment.p_filesz}, segment.p_align == 8 ? 8 : 4);
    }
    return 1;  // The program comes first, and this stops the search before its libraries.
  };
  std::string_view id;
  dl_iterate_phdr(search, &id);
  return id;
}

}  // namespace

std::string program_path() {
  constexpr std::string_view kReplaced = " (deleted)";
  std::optional<std::string> path = link_target(kRunningProgram);
  if (!path) return real_path(kStartedPath).value_or(kStartedPath);
  if (path->ends_with(kReplaced)) path->resize(path->size() - kReplaced.size());
  return std::move(*path);
}

Hash program_identity() {
  static const Hash identity = [] {
    // The started path may lead to a newer program by now. Then the build id tells the two apart.
    Stamp file = stamp_of(kRunningProgram);
    if (!file.exists()) file = stamp_of(kStartedPath);
    return hash_bytes(concat(product_version(), " ", build_id(), " ", std::to_string(file.size),
                             " ", std::to_string(file.modified)));
  }();
  return identity;
}

}  // namespace mk2ninja
