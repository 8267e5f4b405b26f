#include "mk2ninja/command/real_program.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

bool is_part_of_system(std::string_view path) {
  for (const std::string_view folder : {"/bin", "/sbin", "/usr/bin", "/usr/sbin", "/usr/lib",
                                        "/usr/lib64", "/usr/libexec", "/nix/store", "/gnu/store"}) {
    if (is_within(path, folder)) return true;
  }
  return false;
}

/// Whether it lies where `make install` would put it: PREFIX/bin, PREFIX/libexec/... or
/// PREFIX/MACHINE/bin. A folder of build products has no PREFIX/share.
bool is_under_prefix(std::string_view path) {
  for (; path.size() > 1; path = parent_directory(path)) {
    if (!is_one_of(file_part(path), {"bin", "lib", "lib64", "libexec"})) continue;
    const std::string_view prefix = parent_directory(path);
    const bool is_for_machine = contains(file_part(prefix), '-');
    if (is_directory(join_path(prefix, "share")) ||
        (is_for_machine && is_directory(join_path(parent_directory(prefix), "share")))) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool is_gcc_or_clang(const std::string& path) {
  const std::string program = real_path(path).value_or("");
  const ProgramRow* row = find_row_for_word(program);
  if (row == nullptr || row->operands != Operands::compiled) return false;
  // Each driver has a message of its own. A text that it only copies may be stored in pieces.
  const MappedFile file(program);
  return file.bytes().starts_with("\177ELF") &&
         contains(file.bytes(),
                  row->family == Family::clang ? "CCC_OVERRIDE_OPTIONS" : "built in spec strings");
}

const ProgramRow* find_row_for_file(const std::string& path) {
  const ProgramRow* row = find_row(file_part(path));
  const bool is_installed =
      row != nullptr && (is_part_of_system(path) || (row->has(kAnywhere) && is_under_prefix(path)));
  return is_installed ? row : nullptr;
}

}  // namespace mk2ninja
