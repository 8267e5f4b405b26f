#include "mk2ninja/host/jobserver.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "mk2ninja/base/error.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kFifoPrefix = "fifo:";

/// The numbers of the pipe show in MAKEFLAGS, and so are part of each sub-make's snapshot key. Up
/// here they do not depend on what else is open, and no recipe's redirection takes them.
constexpr int kFirstDescriptor = 120;

/// A copy that children inherit. Under a low limit on open files, it has any number that is free.
Descriptor copy_for_children(const Descriptor& end) {
  for (const int lowest : {kFirstDescriptor, STDERR_FILENO + 1}) {
    if (Descriptor copy(fcntl(end.get(), F_DUPFD, lowest)); copy) return copy;
  }
  throw Error(concat("creating jobs pipe: ", error_text(errno)));
}

}  // namespace

std::unique_ptr<Jobserver> Jobserver::create(int tokens, const std::string& fifo_path) {
  std::unique_ptr<Jobserver> server(new Jobserver);
  if (!fifo_path.empty() && mkfifo(fifo_path.c_str(), 0600) == 0) {
    server->own_fifo_ = fifo_path;
    if (!server->open_fifo(fifo_path)) {
      throw Error(concat("cannot open jobserver ", fifo_path, ": ", error_text(errno)));
    }
  } else {
    const Pipe pipe = make_pipe();
    server->own_pipe_ = {copy_for_children(pipe.read), copy_for_children(pipe.write)};
    server->open_pipe(server->own_pipe_.read.get(), server->own_pipe_.write.get());
  }
  write_all(server->writer_, std::string(static_cast<std::size_t>(tokens), '+'));
  return server;
}

std::unique_ptr<Jobserver> Jobserver::join(const std::string& auth) {
  std::unique_ptr<Jobserver> client(new Jobserver);
  if (auth.starts_with(kFifoPrefix)) {
    return client->open_fifo(auth.substr(kFifoPrefix.size())) ? std::move(client) : nullptr;
  }
  const std::size_t comma = auth.find(',');
  if (comma == kNotFound) return nullptr;
  const auto read_end = static_cast<int>(parse_integer(auth.substr(0, comma)).value_or(-1));
  const auto write_end = static_cast<int>(parse_integer(auth.substr(comma + 1)).value_or(-1));
  if (!is_pipe(read_end) || !is_pipe(write_end)) return nullptr;
  return client->open_pipe(read_end, write_end) ? std::move(client) : nullptr;
}

bool Jobserver::open_pipe(int read_end, int write_end) {
  auth_ = concat(std::to_string(read_end), ",", std::to_string(write_end));
  inherited_ = {read_end, write_end};
  writer_ = write_end;
  // Opening the pipe anew gives us a non-blocking end without changing the one that others share.
  const std::string again = concat("/proc/self/fd/", std::to_string(read_end));
  reader_ = Descriptor(open(again.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (reader_) return true;
  reader_ = Descriptor(fcntl(read_end, F_DUPFD_CLOEXEC, 0));
  return reader_ && fcntl(reader_.get(), F_SETFL, O_NONBLOCK) == 0;
}

bool Jobserver::open_fifo(const std::string& path) {
  auth_ = concat(kFifoPrefix, path);
  reader_ = Descriptor(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  writer_ = reader_.get();
  return reader_ && is_pipe(writer_);
}

Jobserver::~Jobserver() {
  if (!own_fifo_.empty()) unlink(own_fifo_.c_str());
}

std::optional<char> Jobserver::take() {
  char token = 0;
  return read(reader_.get(), &token, 1) == 1 ? std::optional(token) : std::nullopt;
}

void Jobserver::give(char token) { write_all(writer_, {&token, 1}); }

int Jobserver::available() const {
  int count = 0;
  return ioctl(reader_.get(), FIONREAD, &count) == 0 ? count : 0;
}

}  // namespace mk2ninja
