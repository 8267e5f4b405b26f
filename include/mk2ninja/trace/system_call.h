// A traced system call, in terms that are the same on every architecture.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

// The memory of a process that we trace.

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

struct SystemCall {
  enum class Kind : std::uint8_t {
    unknown,
    harmless,  ///< It concerns only the process, its children, or facts of the machine.
    outside,   ///< It reaches other processes or asks the kernel, but concerns no file.
    open,
    look,  ///< It asks about a file: stat, access, readlink.
    list,
    read,
    write,
    copy,          ///< From the descriptor of `place` to that of `destination`.
    duplicate,     ///< The result is another descriptor for that of `place`.
    make_channel,  ///< The result is a descriptor that leads to nothing outside the process.
    make_pipe,
    make_socket,  ///< One that can reach the network.
    enter,        ///< A change of directory.
    create,       ///< A directory, a symbolic link or a special file.
    remove,
    rename,
    link,   ///< `destination` becomes another name for the file at `place`.
    alter,  ///< A file's mode, owner or length.
    set_times,
    execute,
    spawn,
    exit,
    debug,  ///< It begins to trace `subject`, which nobody else may be tracing then.
    clock,
    stopwatch,  ///< A clock that tells no date. The C library takes temporary names from it.
    processor_time,
    process_id,
    working_directory,
    random,
    host_name,
    terminal_size,
    contend,  ///< It sleeps or tries a lock, so what other processes do decides the result.
    network,
    connect,  ///< To the local socket at `place`.
  };
  static constexpr int kWorkingDirectory = -100;

  /// A path, and the directory that it starts from. Without a path it is the descriptor itself.
  struct Path {
    int descriptor = kWorkingDirectory;
    std::string path;
    bool follows_link = true;
  };

  Kind kind = Kind::unknown;
  std::uint64_t number = 0;
  std::uint32_t request = 0;  ///< Of a call such as ioctl.
  Path place;
  Path destination;
  Strings arguments;  ///< Those of the program to execute.
  int subject = 0;    ///< A process id, or 0 for all threads of the caller.
  int exit_status = 0;

  bool is_hidden = false;    ///< It is unknown because the memory of the process is closed to us.
  bool gives_stamp = false;  ///< It is a `look` whose answer has the times, the size and the inode.
  bool reads_link = false;
  bool reads = false;
  bool writes = false;
  bool keeps_content = false;  ///< It writes only in that it makes the file if that is missing.
  bool truncates = false;
  bool appends = false;
  /// What it does depends on whether the name that it gives the file is taken, as with O_EXCL.
  bool is_exclusive = false;
  std::optional<std::uint32_t> mode_if_new;  ///< It is set for an `open` that may make the file.
  bool sets_own_time = false;                ///< It sets a time other than the present one.
  bool may_read = false;  ///< It is false if only a directory or a handle was asked for.
  bool never_blocks = false;
  bool shares_descriptors = false;  ///< The new process shares its parent's, as a thread would.
  bool shares_directory = false;

  /// Where the data is in the memory of the process.
  std::uint64_t buffer = 0;
  std::uint64_t size = 0;
  bool is_scattered = false;
  bool has_own_offset = false;  ///< The copy does not start at the position of its descriptor.
};

/// Whether `decode_call` knows the calls of this machine, for a process of that architecture.
bool is_known_architecture(std::uint32_t architecture);

/// The process must be stopped at the start of the call.
SystemCall decode_call(int pid, std::uint64_t number, const std::array<std::uint64_t, 6>& values);

/// Such as `mount`, or `ioctl TCSETS`. What has no name has its number.
std::string name_of(const SystemCall& call);

/// The bytes that a finished read, write or copy has moved.
std::optional<std::string> bytes_moved(int pid, const SystemCall& call, std::size_t count);
/// The `NAME=value` entries that an `execute` which has not begun yet gives to the new program.
Strings environment_given(int pid, const SystemCall& call);
/// The descriptors that a finished `make_pipe` has made.
std::optional<std::array<int, 2>> pipe_made(int pid, const SystemCall& call);

}  // namespace mk2ninja
