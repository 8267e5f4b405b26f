#include "mk2ninja/command/real_program.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/files.h"

namespace mk2ninja {

bool is_gcc_or_clang(const std::string& path) {
  constexpr std::string_view kElf = "\177ELF";
  const std::string program = real_path(path).value_or("");
  return guess::is_gcc_or_clang(file_part(program)) && read_start(program, kElf.size()) == kElf;
}

}  // namespace mk2ninja
