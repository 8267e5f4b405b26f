#include "mk2ninja/trace/system_call.h"

#include <fcntl.h>
#include <linux/io_uring.h>
#include <linux/openat2.h>
#include <sched.h>
#include <sys/ptrace.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>

#include <bit>
#include <cstring>
#include <ctime>

#include "mk2ninja/os/files.h"
#include "system_call_table.h"

namespace mk2ninja {
namespace {

using Kind = SystemCall::Kind;
static_assert(SystemCall::kWorkingDirectory == AT_FDCWD);

class Decoding {
 public:
  Decoding(int pid, const calls::Row& row, const std::array<std::uint64_t, 6>& values)
      : pid_(pid), memory_(pid), row_(row), values_(values) {}

  SystemCall run() {
    call_.kind = row_.kind;
    call_.number = static_cast<std::uint64_t>(row_.number);
    add_request();
    call_.place = place_at(row_.descriptor, row_.path);
    call_.place.follows_link =
        row_.flags == calls::kNone ||
        (row_.flags != calls::kOnLink && (number_at(row_.flags) & AT_SYMLINK_NOFOLLOW) == 0);
    add_details();
    if (call_.is_hidden) call_.kind = Kind::unknown;
    return std::move(call_);
  }

 private:
  std::uint64_t value_at(int position) const { return values_[static_cast<std::size_t>(position)]; }
  int number_at(int position) const { return static_cast<int>(value_at(position)); }

  template <typename T>
  T known(std::optional<T> value) {
    call_.is_hidden |= !value;
    return std::move(value).value_or(T{});
  }

  SystemCall::Path place_at(int descriptor, int path) {
    SystemCall::Path place;
    if (descriptor != calls::kNone) place.descriptor = number_at(descriptor);
    if (path != calls::kNone && value_at(path) != 0) {
      place.path = known(memory_.text(value_at(path)));
    }
    return place;
  }

  void add_request() {
    const calls::RequestTable requests = calls::requests_of(call_.number);
    if (requests.position == calls::kNone) return;
    call_.request = static_cast<std::uint32_t>(value_at(requests.position));
    if (const calls::Request* request = requests.find(call_.request)) call_.kind = request->kind;
  }

  void add_details() {
    switch (call_.kind) {
      case Kind::open:
        if (row_.number == SYS_openat2) return add_open_request();
        if (row_.name == "creat") return add_open_flags(O_WRONLY | O_CREAT | O_TRUNC, value_at(1));
        return add_open_flags(number_at(row_.path + 1), value_at(row_.path + 2));
      case Kind::look:
        call_.gives_stamp = is_one_of(row_.name, {"stat", "lstat", "fstat", "newfstatat", "statx"});
        call_.reads_link = row_.name.starts_with("readlink");
        return;
      case Kind::set_times:
        call_.sets_own_time = value_at(row_.path + 1) != 0;
        return;
      case Kind::read:
      case Kind::write:
        call_.buffer = value_at(1);
        call_.size = value_at(2);
        call_.is_scattered =
            is_one_of(row_.name, {"readv", "preadv", "preadv2", "writev", "pwritev", "pwritev2"});
        return;
      case Kind::copy:
        call_.destination.descriptor = number_at(row_.number == SYS_sendfile ? 0 : 2);
        call_.has_own_offset = value_at(row_.descriptor + 1) != 0;
        return;
      case Kind::duplicate:
        if (row_.number == SYS_dup || row_.number == SYS_fcntl) return;
        call_.destination.descriptor = number_at(1);
        return;
      case Kind::make_channel:
        if (row_.number == SYS_io_uring_setup) add_ring_flags();
        return;
      case Kind::make_socket:
        if (number_at(0) == AF_UNIX) call_.kind = Kind::make_channel;
        return;
      case Kind::make_pipe:
        call_.buffer = value_at(row_.number == SYS_socketpair ? 3 : 0);
        return;
      case Kind::connect:
        return add_socket_address();
      case Kind::rename:
      case Kind::link:
        call_.destination =
            row_.descriptor == calls::kNone ? place_at(calls::kNone, 1) : place_at(2, 3);
        call_.destination.follows_link = false;
        call_.is_exclusive =
            call_.kind == Kind::link || (row_.number == SYS_renameat2 && number_at(4) != 0);
        return;
      case Kind::execute:
        call_.arguments = known(memory_.texts(value_at(row_.path + 1)));
        call_.buffer = value_at(row_.path + 2);
        return;
      case Kind::exit:
        call_.exit_status = number_at(0);
        return;
      case Kind::debug:
        return add_subject(number_at(0));
      case Kind::spawn:
        return add_sharing();
      case Kind::clock:
        if (row_.number == SYS_clock_gettime && number_at(0) != CLOCK_REALTIME &&
            number_at(0) != CLOCK_REALTIME_COARSE) {
          call_.kind = Kind::stopwatch;
        }
        return;
      case Kind::random:
        call_.size = value_at(1);
        call_.never_blocks = (number_at(2) & GRND_NONBLOCK) != 0;
        return;
      default:
        return;
    }
  }

  void add_open_flags(int flags, std::uint64_t mode) {
    if ((flags & O_TMPFILE) == O_TMPFILE) call_.kind = Kind::make_channel;
    call_.writes = (flags & O_ACCMODE) != O_RDONLY || (flags & (O_CREAT | O_TRUNC)) != 0;
    call_.truncates = (flags & O_TRUNC) != 0;
    call_.reads = (flags & O_ACCMODE) != O_WRONLY;
    call_.appends = (flags & O_APPEND) != 0;
    call_.is_exclusive = (flags & O_EXCL) != 0;
    if ((flags & O_CREAT) != 0) call_.mode_if_new = static_cast<std::uint32_t>(mode);
    call_.keeps_content = (flags & O_ACCMODE) == O_RDONLY && !call_.truncates;
    call_.may_read = (flags & (O_DIRECTORY | O_PATH)) == 0;
    call_.never_blocks = (flags & O_NONBLOCK) != 0;
    call_.place.follows_link = (flags & (O_NOFOLLOW | O_EXCL)) == 0;
  }

  void add_open_request() {
    open_how how{};
    call_.is_hidden |= !memory_.read(value_at(2), &how, sizeof how);
    add_open_flags(static_cast<int>(how.flags), how.mode);
    if ((how.resolve & RESOLVE_IN_ROOT) != 0) call_.kind = Kind::unknown;
  }

  // libuv, and so CMake, sets up a ring that it seldom uses. A plain one does nothing before
  // io_uring_enter, but other flags can have the kernel take requests without any call.
  void add_ring_flags() {
    constexpr std::uint32_t kWithoutIndexArray = 1U << 16U;
    io_uring_params ring{};
    call_.is_hidden |= !memory_.read(value_at(1), &ring, sizeof ring);
    if ((ring.flags & ~kWithoutIndexArray) != 0) call_.kind = Kind::unknown;
  }

  void add_subject(int request) {
    call_.subject = request == PTRACE_TRACEME ? pid_ : number_at(1);
    if (request != PTRACE_TRACEME && request != PTRACE_ATTACH && request != PTRACE_SEIZE) {
      call_.kind = Kind::unknown;
    }
  }

  void add_socket_address() {
    sockaddr_un address{};
    const std::size_t size = std::min<std::size_t>(value_at(2), sizeof address - 1);
    call_.is_hidden |= !memory_.read(value_at(1), &address, size);
    call_.place.path = address.sun_path;
    if (address.sun_family != AF_UNIX || call_.place.path.empty()) call_.kind = Kind::network;
  }

  void add_sharing() {
    std::uint64_t flags = row_.number == SYS_clone ? value_at(0) : 0;
    if (row_.number == SYS_clone3) flags = known(memory_.word(value_at(0)));
    call_.shares_descriptors = (flags & CLONE_FILES) != 0;
    call_.shares_directory = (flags & CLONE_FS) != 0;
    // LeakSanitizer starts such a process to trace its own threads.
    if ((flags & CLONE_UNTRACED) != 0) call_.kind = Kind::debug;
  }

  int pid_;
  ProcessMemory memory_;
  const calls::Row& row_;
  const std::array<std::uint64_t, 6>& values_;
  SystemCall call_;
};

/// The bytes of a file that end at the position of the process's descriptor.
std::optional<std::string> bytes_just_read(int pid, int descriptor, std::size_t count) {
  const std::string process = concat("/proc/", std::to_string(pid));
  const std::string details =
      read_file(concat(process, "/fdinfo/", std::to_string(descriptor))).text;
  std::string_view words = details;
  if (take_word(words) != "pos:") return std::nullopt;
  const auto end = static_cast<std::size_t>(parse_integer(take_word(words)).value_or(0));
  const MappedFile file(concat(process, "/fd/", std::to_string(descriptor)));
  if (end < count || end > file.bytes().size()) return std::nullopt;
  return std::string(file.bytes().substr(end - count, count));
}

}  // namespace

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
  std::vector<std::pair<std::uint64_t, std::size_t>> places;
  for (std::optional<std::uint64_t> pointer; (pointer = word(address)) != 0U;
       address += sizeof address) {
    if (!pointer) return std::nullopt;
    places.emplace_back(*pointer, places.size());
  }
  std::ranges::sort(places);  // So that each page is read once.
  Strings found(places.size());
  for (const auto& [pointer, index] : places) {
    std::optional<std::string> each = text(pointer);
    if (!each) return std::nullopt;
    found[index] = std::move(*each);
  }
  return found;
}

bool is_known_architecture(std::uint32_t architecture) {
  return architecture == calls::kArchitecture;
}

SystemCall decode_call(int pid, std::uint64_t number, const std::array<std::uint64_t, 6>& values) {
  const calls::Row* row = calls::find_row(number);
  return row != nullptr ? Decoding(pid, *row, values).run() : SystemCall{.number = number};
}

std::string name_of(const SystemCall& call) {
  const calls::Row* row = calls::find_row(call.number);
  if (row == nullptr) return concat("number ", std::to_string(call.number));
  const calls::RequestTable requests = calls::requests_of(call.number);
  if (requests.position == calls::kNone) return std::string(row->name);
  const calls::Request* request = requests.find(call.request);
  return request != nullptr ? concat(row->name, " ", request->name)
                            : concat(row->name, " ", std::to_string(call.request));
}

std::optional<std::string> bytes_moved(int pid, const SystemCall& call, std::size_t count) {
  if (call.has_own_offset) return std::nullopt;
  if (call.kind == Kind::copy) return bytes_just_read(pid, call.place.descriptor, count);
  struct Piece {
    std::uint64_t address;
    std::uint64_t size;
  };
  const ProcessMemory memory(pid);
  std::vector<Piece> pieces{{call.buffer, count}};
  if (call.is_scattered) {
    pieces.resize(call.size);
    if (!memory.read(call.buffer, pieces.data(), pieces.size() * sizeof(Piece))) {
      return std::nullopt;
    }
  }
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  for (const Piece& piece : pieces) {
    const std::size_t size = std::min<std::size_t>(piece.size, count - filled);
    if (!memory.read(piece.address, bytes.data() + filled, size)) return std::nullopt;
    filled += size;
  }
  return bytes;
}

Strings environment_given(int pid, const SystemCall& call) {
  return ProcessMemory(pid).texts(call.buffer).value_or(Strings{});
}

std::optional<std::array<int, 2>> pipe_made(int pid, const SystemCall& call) {
  std::array<int, 2> ends{};
  if (!ProcessMemory(pid).read(call.buffer, ends.data(), sizeof ends)) return std::nullopt;
  return ends;
}

}  // namespace mk2ninja
