#include "mk2ninja/host/system.h"

#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/host/files.h"
#include "mk2ninja/host/process.h"

namespace mk2ninja {

std::string current_directory() {
  char buffer[PATH_MAX];
  if (getcwd(buffer, sizeof buffer) == nullptr) throw Error(concat("getcwd: ", error_text(errno)));
  return buffer;
}

void change_directory(const std::string& path) {
  if (chdir(path.c_str()) != 0) throw Error(concat(path, ": ", error_text(errno)));
}

std::string program_path() {
  constexpr std::string_view kReplaced = " (deleted)";
  std::string path = link_target("/proc/self/exe").value_or("mk2ninja");
  if (path.ends_with(kReplaced)) path.resize(path.size() - kReplaced.size());
  return path;
}

std::optional<std::string> home_directory(const std::string& user) {
  // getent knows every source of accounts, and a static program cannot load those itself.
  constexpr int kFieldsBeforeHome = 5;
  Pipe pipe = make_pipe();
  const Started child = start_process(
      {.arguments = {"getent", "passwd", "--", user.empty() ? std::to_string(getuid()) : user},
       .output = pipe.write.get()});
  pipe.write = {};
  std::string entry;
  read_all(pipe.read.get(), entry);
  if (child.error != 0 || !wait_for(child.pid).succeeded()) return std::nullopt;
  for (int field = 0; field < kFieldsBeforeHome; ++field) entry.erase(0, entry.find(':') + 1);
  return entry.substr(0, entry.find(':'));
}

int core_count() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

int process_id() { return getpid(); }
int parent_process_id() { return getppid(); }

double system_load() {
  const std::string text = read_file("/proc/loadavg").text;
  for (const std::string_view word : Words(text)) {
    if (!contains(word, '/')) continue;
    return static_cast<double>(parse_integer(word.substr(0, word.find('/'))).value_or(0));
  }
  double average = 0;
  return getloadavg(&average, 1) == 1 ? average : 0;
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0; }

std::string terminal_name(int descriptor) {
  const char* name = ttyname(descriptor);
  return name != nullptr ? name : "true";
}

std::size_t terminal_width(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  constexpr std::size_t kBatch = 64;
  constexpr std::size_t kItemsForEachThread = 1024;
  constexpr std::size_t kMaxThreads = 8;
  std::atomic<std::size_t> next = 0;
  const auto take_batches = [&] {
    for (std::size_t first = 0; (first = next.fetch_add(kBatch)) < count;) {
      for (std::size_t i = first; i < std::min(count, first + kBatch); ++i) work(i);
    }
  };
  std::size_t threads = std::min(count / kItemsForEachThread, kMaxThreads);
  if (threads > 1) threads = std::min(threads, static_cast<std::size_t>(core_count()));
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(take_batches);
  } catch (const std::system_error&) {
    // This thread does what the others cannot.
  }
  take_batches();
}

int run_on_large_stack(const std::function<int()>& body) {
  struct Call {
    const std::function<int()>& body;
    sigset_t signals{};
    int result = 0;
  } call{body};
  const auto start = [](void* argument) -> void* {
    auto& self = *static_cast<Call*>(argument);
    pthread_sigmask(SIG_SETMASK, &self.signals, nullptr);
    self.result = self.body();
    return nullptr;
  };
  // Signals must interrupt the thread that does the work.
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &call.signals);
  for (std::size_t size = std::size_t{512} << 20; size >= (std::size_t{16} << 20); size /= 2) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, size);
    pthread_t thread{};
    const int error = pthread_create(&thread, &attributes, start, &call);
    pthread_attr_destroy(&attributes);
    if (error != 0) continue;
    pthread_join(thread, nullptr);
    pthread_sigmask(SIG_SETMASK, &call.signals, nullptr);
    return call.result;
  }
  start(&call);
  return call.result;
}

void tune_memory() {
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  // The heap grows once, far ahead of its use, and may have huge pages. The first block is never
  // freed: it moves all later ones up to the start of such a page.
  constexpr std::ptrdiff_t kReserved = 1 << 30;
  constexpr std::ptrdiff_t kHugePage = 2 << 20;
  constexpr std::ptrdiff_t kSmallRun = 256 << 10;  // Which does not pay for clearing a huge page.
  char* const before = static_cast<char*>(sbrk(0));
  const auto misalignment =
      static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(before) % kHugePage);
  const std::ptrdiff_t gap = 2 * kHugePage - misalignment;
  mallopt(M_TOP_PAD, kReserved);
  [[maybe_unused]] static void* volatile const filler =
      std::malloc(static_cast<std::size_t>(gap - kSmallRun));
  mallopt(M_TOP_PAD, 2 * kHugePage);
  if (static_cast<char*>(sbrk(0)) - before >= kReserved) {
    madvise(before + gap, kReserved - 2 * kHugePage, MADV_HUGEPAGE);
  }
}

}  // namespace mk2ninja
