// The process itself and the machine that it runs on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/host.h"

namespace mk2ninja {

/// Gives nothing if the directory has been removed.
std::optional<std::string> find_current_directory();
/// Throws if the directory has been removed.
std::string current_directory();
/// Throws an Error with make's wording on failure.
void change_directory(const std::string& path);
/// The absolute path of the running program, with links resolved.
std::string program_path();
/// Differs between any two builds or installations of this program. Every cache carries it, so that
/// none is ever read by other code than that which wrote it.
Hash program_identity();
/// Like that, but it is the same for all installations of one build.
Hash build_identity();
/// The number of cores that this process may run on.
int core_count();
/// How many of those it can keep busy under its CPU quota.
double usable_cores();
/// The same for a process in the cgroups that `memberships` lists, which are mounted at `top`.
double cores_within_quotas(double cores, std::string_view memberships, std::string_view top);
/// One job for each usable core, or part of one.
int default_job_count();
/// The bytes that new processes can take without swapping, also under the limits of our cgroups.
/// Nothing if the system does not say.
std::optional<std::uint64_t> free_memory();
/// The same for a process in the cgroups that `memberships` lists, on a machine with `free` bytes.
std::uint64_t memory_within_limits(std::uint64_t free, std::string_view memberships,
                                   std::string_view top);
/// The most memory that we have had, in bytes.
std::uint64_t own_peak_memory();
int process_id();
int parent_process_id();
bool is_running(int pid);
/// The number of processes that are ready to run, ours included.
double system_load();
/// Whether our standard input is a regular file that is not empty.
bool has_file_as_input();
bool is_terminal(int descriptor);
std::string terminal_name(int descriptor);
std::size_t terminal_width(int descriptor);

std::string host_name();
/// What else any command can learn without a file: the kernel, the cores, the user, the limits and
/// the umask.
std::string describe_surroundings();

/// A number that changes at midnight, both here and in UTC. It is never 0.
using Day = std::uint32_t;
Day today();
/// The local time in the form `Thu Jan  1 00:00:00 1970`.
std::string describe_time(Time time);

/// Calls `work` with each index below `count`, on several threads if that pays.
/// `work` must not intern names or throw.
void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

bool is_root();
std::uint32_t user_id();
std::uint32_t group_id();

/// Where the accounts are kept, apart from those that come from a directory service.
inline constexpr std::string_view kAccountsFile = "/etc/passwd";

/// The home directory of `user`, or of the current user if that is empty.
std::optional<std::string> look_up_home(const std::string& user, ProcessRunner& processes);

// The stack and the heap. Both are reserved generously, unless `ulimit` leaves no room for that.

/// What `ulimit -v` and `ulimit -d` allow, in bytes.
std::optional<std::uint64_t> memory_limit();

/// Trades address space for fewer system calls and page faults.
void tune_memory();

/// The stack that the program runs on. Given the room, it is deep enough for every stated limit.
class LargeStack {
 public:
  static int run(const std::function<int()>& body);
  /// Every recursion that a makefile controls calls this on each level.
  static void check_room() {
    if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < floor_) {
      throw std::bad_alloc();
    }
  }

 private:
  static inline std::uintptr_t floor_ = 0;
};

}  // namespace mk2ninja
