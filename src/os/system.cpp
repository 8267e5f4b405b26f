#include "mk2ninja/os/system.h"

#include <pthread.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <ctime>
#include <system_error>
#include <thread>

namespace mk2ninja {
namespace {

constexpr std::uint64_t kMebibyte = 1 << 20;

rlim_t limit_on(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

/// Returns false if there can be no such thread.
bool run_on_thread(std::size_t stack_size, std::function<void()> body) {
  const auto start = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, start, &body);
  pthread_attr_destroy(&attributes);
  if (error == 0) pthread_join(thread, nullptr);
  return error == 0;
}

}  // namespace

std::optional<std::string> find_current_directory() {
  char buffer[PATH_MAX];
  return getcwd(buffer, sizeof buffer) != nullptr ? std::optional<std::string>(buffer)
                                                  : std::nullopt;
}

std::string current_directory() {
  std::optional<std::string> directory = find_current_directory();
  if (!directory) throw Error(concat("getcwd: ", error_text(errno)));
  return std::move(*directory);
}

void change_directory(const std::string& path) {
  if (chdir(path.c_str()) != 0) throw Error(concat(path, ": ", error_text(errno)));
}

int process_id() { return getpid(); }
int parent_process_id() { return getppid(); }
bool is_running(int pid) { return pid > 0 && (kill(pid, 0) == 0 || errno == EPERM); }

std::uint64_t own_peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

bool has_file_as_input() {
  const FileState input = state_of_open_file(kStandardInput);
  return input.is_regular() && input.stamp.size > 0;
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

std::string host_name() {
  utsname names{};
  uname(&names);
  return names.nodename;
}

std::uint32_t user_id() { return geteuid(); }

std::uint32_t group_id() { return getegid(); }

std::string describe_surroundings() {
  utsname names{};
  uname(&names);
  std::vector<gid_t> numbers(static_cast<std::size_t>(std::max(getgroups(0, nullptr), 0)));
  if (getgroups(static_cast<int>(numbers.size()), numbers.data()) < 0) numbers.clear();
  const mode_t mask = umask(0);
  umask(mask);
  numbers.insert(numbers.end(), {getuid(), geteuid(), getgid(), getegid(), mask,
                                 static_cast<gid_t>(core_count())});
  std::string text = concat(names.release, " ", names.version, " ", names.machine, " ",
                            std::to_string(usable_cores()));
  for (const gid_t number : numbers) text += concat(" ", std::to_string(number));
  for (int resource = 0; resource < RLIMIT_NLIMITS; ++resource) {
    rlimit limit{};
    getrlimit(static_cast<decltype(RLIMIT_CPU)>(resource), &limit);
    text += concat(" ", std::to_string(limit.rlim_cur), "/", std::to_string(limit.rlim_max));
  }
  return text;
}

Day today() {
  constexpr std::time_t kSecondsInDay = kDay / kSecond;
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return static_cast<Day>(1 + now / kSecondsInDay + (now + local.tm_gmtoff) / kSecondsInDay);
}

std::string describe_time(Time time) {
  const std::time_t seconds = time / kSecond;
  char buffer[64];
  return std::string(trim_right(ctime_r(&seconds, buffer)));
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
  // Under a limit, the stacks of the threads might take the room that the heap needs later.
  std::size_t threads = memory_limit() ? 1 : std::min(count / kItemsForEachThread, kMaxThreads);
  if (threads > 1) threads = std::min(threads, static_cast<std::size_t>(core_count()));
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(take_batches);
  } catch (const std::system_error&) {
    // This thread does what the others cannot.
  }
  take_batches();
}

bool is_root() { return geteuid() == 0; }

std::optional<std::string> look_up_home(const std::string& user, ProcessRunner& processes) {
  // getent knows every source of accounts, and a static program cannot load those itself.
  constexpr int kFieldsBeforeHome = 5;
  Pipe pipe = make_pipe();
  const Started child = processes.start(
      {.arguments = {"getent", "passwd", "--", user.empty() ? std::to_string(getuid()) : user},
       .output = pipe.write.get()});
  pipe.write = {};
  std::string entry;
  read_all(pipe.read.get(), entry);
  if (child.error != 0 || !processes.wait_for(child.pid).succeeded()) return std::nullopt;
  // getent takes a number for the id of an account, but `~0` names a user who is called 0.
  if (!user.empty() && !entry.starts_with(user + ":")) return std::nullopt;
  for (int field = 0; field < kFieldsBeforeHome; ++field) entry.erase(0, entry.find(':') + 1);
  return entry.substr(0, entry.find(':'));
}

std::optional<std::uint64_t> memory_limit() {
  static const rlim_t limit = std::min(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA));
  return limit != RLIM_INFINITY ? std::optional(limit) : std::nullopt;
}

int LargeStack::run(const std::function<int()>& body) {
  // Signals must interrupt the thread that does the work.
  sigset_t all;
  sigset_t usual;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &usual);
  int result = 0;
  const auto run_with = [&](std::uint64_t stack_size) {
    constexpr std::uint64_t kRoomBetweenChecks = kMebibyte;
    const auto top = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    floor_ = top - stack_size + std::min(kRoomBetweenChecks, stack_size / 2);
    pthread_sigmask(SIG_SETMASK, &usual, nullptr);
    result = body();
    floor_ = 0;
  };
  // With a fixed share of the limit, a higher limit never leaves less for the heap.
  std::uint64_t size = std::min(512 * kMebibyte, memory_limit().value_or(UINT64_MAX) / 4);
  while (!run_on_thread(size, [&] { run_with(size); })) {
    if ((size /= 2) >= 16 * kMebibyte) continue;
    run_with(std::min<std::uint64_t>(limit_on(RLIMIT_STACK), 8 * kMebibyte));
    break;
  }
  pthread_sigmask(SIG_SETMASK, &usual, nullptr);
  return result;
}

}  // namespace mk2ninja
