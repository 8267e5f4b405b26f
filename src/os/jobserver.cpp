#include "mk2ninja/os/jobserver.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "linux/file_calls.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kFifoPrefix = "fifo:";
/// Makefiles search MAKEFLAGS for single letters, so this has only those of the name that GNU
/// make gives its FIFO.
constexpr std::string_view kFifoName = "GMfifo-";

/// A copy that children inherit. Under a low limit on open files, it has any number that is free.
Descriptor copy_for_children(const Descriptor& end) {
  for (const int lowest : {kFirstJobserverDescriptor, STDERR_FILENO + 1}) {
    if (Descriptor copy(fcntl(end.get(), F_DUPFD, lowest)); copy) return copy;
  }
  throw Error(concat("creating jobs pipe: ", error_text(errno)));
}

/// Which pipe or FIFO a descriptor leads to, if any.
std::optional<std::pair<dev_t, ino_t>> pipe_behind(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || !S_ISFIFO(status.st_mode)) return std::nullopt;
  return std::pair(status.st_dev, status.st_ino);
}

/// The numbers in MAKEFLAGS may have been closed on the way here, and used again for other things.
bool are_inherited_ends_of_one_pipe(int read_end, int write_end) {
  const auto is_inherited_unless = [](int descriptor, int wrong_mode) {
    return fcntl(descriptor, F_GETFD) == 0 &&
           (fcntl(descriptor, F_GETFL) & O_ACCMODE) != wrong_mode;
  };
  return is_inherited_unless(read_end, O_WRONLY) && is_inherited_unless(write_end, O_RDONLY) &&
         pipe_behind(read_end) && pipe_behind(read_end) == pipe_behind(write_end);
}

Descriptor open_fifo(const std::string& path, int flags) {
  return Descriptor(open(path.c_str(), O_RDWR | O_CLOEXEC | flags));
}

/// The FIFO at `path`, if it is this user's and no running server has it. The lock says so.
Descriptor lock_fifo(const std::string& path) {
  Descriptor fifo = open_fifo(path, O_NONBLOCK | O_NOFOLLOW);
  struct stat named {};
  const bool is_ours = flock(fifo.get(), LOCK_EX | LOCK_NB) == 0 &&
                       lstat(path.c_str(), &named) == 0 && named.st_uid == geteuid() &&
                       pipe_behind(fifo.get()) == std::pair(named.st_dev, named.st_ino);
  return is_ours ? std::move(fifo) : Descriptor();
}

}  // namespace

std::unique_ptr<Jobserver> Jobserver::create(int tokens, std::string_view directory,
                                             std::uint64_t seed) {
  std::unique_ptr<Jobserver> server(new Jobserver);
  if (!directory.empty() && server->make_fifo(directory, seed)) {
    server->open_fifo_for_children();
  } else {
    server->hand_to_children(make_pipe());
    server->open_reader_of_pipe();
  }
  write_all(server->write_end_, std::string(static_cast<std::size_t>(tokens), '+'));
  return server;
}

bool Jobserver::make_fifo(std::string_view directory, std::uint64_t seed) {
  constexpr std::uint64_t kNames = 1'000'000'000;
  constexpr std::uint64_t kMostTries = 1000;
  for (std::uint64_t tries = 0; tries < kMostTries; ++tries) {
    const std::string path =
        concat(directory, "/", kFifoName, std::to_string((seed + geteuid() + tries) % kNames));
    // One that a killed server has left may still be in use by that server's children.
    if (const Descriptor abandoned = lock_fifo(path)) unlink(path.c_str());
    if (mkfifo(path.c_str(), 0600) != 0) {
      if (errno != EEXIST) return false;
    } else if ((reader_ = lock_fifo(path))) {
      path_ = path;
      owns_path_ = true;
      remove_if_signal_ends_us(path_.c_str());
      return true;
    }
  }
  return false;
}

std::unique_ptr<Jobserver> Jobserver::join(const std::string& auth) {
  std::unique_ptr<Jobserver> client(new Jobserver);
  if (auth.starts_with(kFifoPrefix)) {
    client->path_ = auth.substr(kFifoPrefix.size());
    client->reader_ = open_fifo(client->path_, O_NONBLOCK);
    if (!client->reader_ || !state_of_open_file(client->reader_.get()).is_pipe()) return nullptr;
    client->open_fifo_for_children();
    return client;
  }
  const std::size_t comma = auth.find(',');
  if (comma == kNotFound) return nullptr;
  client->read_end_ = static_cast<int>(parse_integer(auth.substr(0, comma)).value_or(-1));
  client->write_end_ = static_cast<int>(parse_integer(auth.substr(comma + 1)).value_or(-1));
  const bool joined = are_inherited_ends_of_one_pipe(client->read_end_, client->write_end_) &&
                      client->open_reader_of_pipe();
  return joined ? std::move(client) : nullptr;
}

bool Jobserver::is_lasting(std::string_view auth) {
  return !auth.starts_with(kFifoPrefix) || file_part(auth).starts_with(kFifoName);
}

void Jobserver::open_fifo_for_children() {
  // Our parent has most likely opened the same FIFO for us, and our children can inherit that.
  for (read_end_ = kFirstJobserverDescriptor; state_of_open_file(read_end_).is_pipe();
       read_end_ += 2) {
    write_end_ = read_end_ + 1;
    if (pipe_behind(read_end_) == pipe_behind(reader_.get()) &&
        are_inherited_ends_of_one_pipe(read_end_, write_end_)) {
      return;
    }
  }
  hand_to_children({open_fifo(path_, 0), open_fifo(path_, 0)});
}

void Jobserver::hand_to_children(const Pipe& ends) {
  own_ends_ = {copy_for_children(ends.read), copy_for_children(ends.write)};
  read_end_ = own_ends_.read.get();
  write_end_ = own_ends_.write.get();
}

bool Jobserver::open_reader_of_pipe() {
  // Opening the pipe anew gives us a non-blocking end without changing the one that others share.
  const std::string again = path_of_own_descriptor(read_end_);
  reader_ = Descriptor(open(again.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (reader_) return true;
  // Without /proc, the end that we share with others has to stop blocking.
  reader_ = Descriptor(fcntl(read_end_, F_DUPFD_CLOEXEC, 0));
  return reader_ && fcntl(reader_.get(), F_SETFL, O_NONBLOCK) == 0;
}

Jobserver::~Jobserver() {
  if (!owns_path_) return;
  remove_if_signal_ends_us(nullptr);
  unlink(path_.c_str());
}

std::string Jobserver::auth() const {
  return is_fifo() ? concat(kFifoPrefix, path_) : descriptor_auth();
}

std::string Jobserver::descriptor_auth() const {
  return concat(std::to_string(read_end_), ",", std::to_string(write_end_));
}

std::optional<char> Jobserver::take() {
  char token = 0;
  return read(reader_.get(), &token, 1) == 1 ? std::optional(token) : std::nullopt;
}

void Jobserver::give(char token) const { write_all(write_end_, {&token, 1}); }

int Jobserver::available() const {
  int count = 0;
  return ioctl(reader_.get(), FIONREAD, &count) == 0 ? count : 0;
}

SpareSlots::SpareSlots(const std::string& path, int count)
    : file_(open_lock_file(path)), count_(count) {}

bool SpareSlots::set_lock(int slot, short type) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = slot;
  lock.l_len = 1;
  return set_lock_of_open_file(file_, lock);
}

bool SpareSlots::claim(int usable) {
  for (int slot = 0; slot < std::min(usable, count_); ++slot) {
    if (has(held_, slot) || !set_lock(slot, F_WRLCK)) continue;
    held_.insert(std::ranges::upper_bound(held_, slot), slot);
    return true;
  }
  return false;
}

void SpareSlots::release() {
  set_lock(held_.back(), F_UNLCK);
  held_.pop_back();
}

}  // namespace mk2ninja
