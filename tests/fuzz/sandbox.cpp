#include "sandbox.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {

namespace {

bool confined = false;

/// A thread for each input would be slow, and libFuzzer reports a timeout with the stack of the
/// main thread. That one can get a larger stack only by starting again.
void restart_with_large_stack(char** arguments) {
  constexpr rlim_t kWanted = rlim_t{512} << 20;
  rlimit limit{};
  if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur >= kWanted) return;
  limit.rlim_cur = kWanted;
  require(setrlimit(RLIMIT_STACK, &limit) == 0, "the stack can be enlarged");
  std::string program = program_path();
  arguments[0] = program.data();  // With -fork, libFuzzer starts it from another directory.
  execv(program.c_str(), arguments);
  require(false, "the program can be started again");
}

/// libFuzzer's arguments, made to mean the same in any directory.
Strings anchored(std::span<char*> arguments) {
  const std::string here = current_directory();
  Strings words{arguments[0], concat("-artifact_prefix=", here, "/")};
  for (const std::string_view word : arguments.subspan(1)) {
    const std::string_view option = word.starts_with('-') ? word.substr(0, word.find('=') + 1) : "";
    const std::string_view value = word.substr(option.size());
    const bool is_path =
        !word.starts_with('-') ||
        is_one_of(option, {"-dict=", "-artifact_prefix=", "-exact_artifact_path="});
    words.push_back(concat(option, is_path && !value.starts_with('/') ? here + "/" : "", value));
  }
  return words;
}

}  // namespace

int run_confined(void (*target)(std::string_view), const std::uint8_t* data, std::size_t size) {
  const ScopedValue confinement(confined, true);
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "This does not hold: %s\n", what);
  std::abort();
}

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  restart_with_large_stack(*arguments);
  static Strings words = anchored({*arguments, static_cast<std::size_t>(*count)});
  static std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  *count = static_cast<int>(words.size());
  *arguments = pointers.data();
  static const TemporaryDirectory directory;
  return 0;
}

// With the default quarantine, the process soon holds more than a gigabyte.
extern "C" const char* __asan_default_options() { return "quarantine_size_mb=32"; }

// The linker sends the program's calls of `open` here. Filtering the input would not do, since
// a makefile can compute any name.

extern "C" int __wrap_open(const char* path, int flags, mode_t mode) {
  if (confined && (path[0] == '/' || contains(path, ".."))) {
    errno = ENOENT;
    return -1;
  }
  return openat(AT_FDCWD, path, flags, mode);
}

}  // namespace mk2ninja::test
