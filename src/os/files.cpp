#include "mk2ninja/os/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <filesystem>

#include "mk2ninja/base/paths.h"
#include "timespec.h"

namespace mk2ninja {
namespace {

FileState to_state(const struct stat& status) {
  const Stamp stamp{to_time(status.st_mtim), to_time(status.st_ctim), status.st_ino,
                    static_cast<std::uint64_t>(status.st_size)};
  return {stamp, status.st_mode, status.st_uid, status.st_gid,
          static_cast<std::uint32_t>(status.st_nlink)};
}

/// An install under sudo may write our files again, and must leave them to the owner of the tree.
void give_to_owner_of(std::string_view directory, int file) {
  struct stat status {};
  if (geteuid() == 0 && stat(std::string(directory).c_str(), &status) == 0) {
    // Where root may not do this, the file simply stays root's.
    [[maybe_unused]] const int result = fchown(file, status.st_uid, status.st_gid);
  }
}

bool is_left_to_root(const std::string& path) {
  return geteuid() == 0 && state_of(path.c_str()).owner == 0 &&
         state_of(concat(parent_directory(path), "/.").c_str()).owner != 0;
}

Visibility visibility_of_file(const std::string& path) {
  return (state_of(path.c_str()).mode & (S_IRWXG | S_IRWXO)) == 0 ? Visibility::owner_only
                                                                  : Visibility::shared;
}

bool wait_for_lock(const Descriptor& file) {
  while (flock(file.get(), LOCK_EX) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

}  // namespace

bool is_denied(int error) { return error == EACCES || error == EPERM; }

void fail_to(std::string_view action, const std::string& path, int error) {
  const std::string message = concat("cannot ", action, " ", path, ": ", error_text(error));
  if (error == ENOSPC || error == EDQUOT || error == EFBIG) throw NoRoom(message);
  throw Error(message);
}

bool Stamp::is_recent(Time now) const {
  // A time with no fraction comes from a file system that counts in one or two seconds.
  const Time resolution = changed % kSecond == 0 ? 2 * kSecond : kSecond / 50;
  return exists() && changed + resolution > now;
}

bool FileState::is_regular() const { return S_ISREG(mode); }
bool FileState::is_directory() const { return S_ISDIR(mode); }
bool FileState::is_pipe() const { return S_ISFIFO(mode); }
bool FileState::is_link() const { return S_ISLNK(mode); }
bool FileState::is_privileged() const { return (mode & (S_ISUID | S_ISGID)) != 0; }

FileState state_of(const char* path, Links links) {
  struct stat status;
  if ((links == Links::follow ? stat(path, &status) : lstat(path, &status)) != 0) return {};
  return to_state(status);
}

Strings names_in(const std::string& directory) {
  Strings names;
  read_directory(directory.c_str(),
                 [&names](std::string_view name, EntryType /*type*/) { names.emplace_back(name); });
  return names;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor duplicate(int descriptor) {
  return Descriptor(fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

Stamp stamp_of(const char* path) { return state_of(path, Links::follow).stamp; }

bool is_directory(const std::string& path) {
  return state_of(path.c_str(), Links::follow).is_directory();
}
bool is_regular_file(const std::string& path) {
  return state_of(path.c_str(), Links::follow).is_regular();
}
bool is_executable(const std::string& path) {
  return access(path.c_str(), X_OK) == 0 && is_regular_file(path);
}

bool is_writable(const std::string& path) { return access(path.c_str(), W_OK) == 0; }

bool entry_exists(const std::string& path) { return state_of(path.c_str()).exists(); }

std::optional<std::string> link_target(const std::string& path) {
  char buffer[PATH_MAX];
  const ssize_t size = readlink(path.c_str(), buffer, sizeof buffer);
  if (size < 0) return std::nullopt;
  return std::string(buffer, static_cast<std::size_t>(size));
}

std::optional<std::string> real_path(const std::string& path) {
  char buffer[PATH_MAX];
  if (realpath(path.c_str(), buffer) == nullptr) return std::nullopt;
  return buffer;
}

FileContent read_file(const char* path) {
  FileContent content;
  const Descriptor file(open(path, O_RDONLY | O_CLOEXEC));
  struct stat status;
  if (!file || fstat(file.get(), &status) != 0) {
    content.error = errno;
    return content;
  }
  content.stamp = to_state(status).stamp;
  content.is_stream = !S_ISREG(status.st_mode) && std::string_view(path) != "/dev/null";
  if (S_ISREG(status.st_mode) && status.st_size > 0 && content.stamp.size <= kMaxValueBytes) {
    content.text.resize(content.stamp.size);
    const ssize_t size = read(file.get(), content.text.data(), content.text.size());
    if (size == status.st_size) return content;
    content.text.resize(size < 0 ? 0 : static_cast<std::size_t>(size));
  }
  content.error = read_all(file.get(), content.text);
  return content;
}

std::string read_start(const std::string& path, std::size_t size) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string bytes(size, '\0');
  bytes.resize(
      file ? static_cast<std::size_t>(std::max<ssize_t>(read(file.get(), bytes.data(), size), 0))
           : 0);
  return bytes;
}

int read_all(int descriptor, std::string& out) {
  char buffer[16384];
  while (out.size() <= kMaxValueBytes) {
    const ssize_t size = read(descriptor, buffer, sizeof buffer);
    if (size == 0) return 0;
    if (size > 0) {
      out.append(buffer, static_cast<std::size_t>(size));
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return EFBIG;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t size = write(descriptor, bytes.data(), bytes.size());
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (errno == EAGAIN) {
      usleep(1000);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void replace_file(const std::string& path, std::string_view bytes, Visibility visibility,
                  std::string_view scratch_directory) {
  const std::string scratch =
      join_path(scratch_directory.empty() ? directory_part(path) : scratch_directory,
                concat("new-", std::to_string(getpid()), ".tmp"));
  unlink(scratch.c_str());
  const int file = open(scratch.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                        visibility == Visibility::shared ? 0666 : 0600);
  if (file < 0) fail_to("write", path, errno);
  give_to_owner_of(parent_directory(scratch), file);
  int error = write_all(file, bytes) ? 0 : errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && rename(scratch.c_str(), path.c_str()) != 0) error = errno;
  if (error == 0) return;
  unlink(scratch.c_str());
  if (error == EXDEV && !scratch_directory.empty()) return replace_file(path, bytes, visibility);
  fail_to("write", path, error);
}

bool update_file(const std::string& path, std::string_view bytes, Visibility visibility,
                 std::string_view scratch_directory) {
  const Stamp old = stamp_of(path);
  if (old.exists() && old.size == bytes.size() && MappedFile(path).bytes() == bytes &&
      (visibility == Visibility::shared || visibility_of_file(path) == visibility)) {
    return false;
  }
  replace_file(path, bytes, visibility, scratch_directory);
  return true;
}

void keep_copy(const std::string& from, const std::string& to) {
  unlink(to.c_str());
  if (link(from.c_str(), to.c_str()) == 0) return;
  const FileContent content = read_file(from);
  if (content.error != 0) fail_to("read", from, content.error);
  replace_file(to, content.text, visibility_of_file(from));
}

void move_file(const std::string& from, const std::string& to) {
  if (rename(from.c_str(), to.c_str()) == 0) return;
  if (errno != EXDEV) fail_to("write", to, errno);
  replace_file(to, read_file(from).text, visibility_of_file(from));
  unlink(from.c_str());
}

int touch_file(const std::string& path, std::optional<Time> time) {
  const timespec when = time ? timespec{*time / kSecond, *time % kSecond} : timespec{0, UTIME_NOW};
  const timespec times[] = {when, when};
  if (utimensat(AT_FDCWD, path.c_str(), times, 0) == 0) return 0;
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666));
  return file && futimens(file.get(), times) == 0 ? 0 : errno;
}

bool touch_entry(const std::string& path) {
  return utimensat(AT_FDCWD, path.c_str(), nullptr, AT_SYMLINK_NOFOLLOW) == 0;
}

bool append_to_file(const std::string& path, std::string_view bytes) {
  const Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666));
  if (file) give_to_owner_of(parent_directory(path), file.get());
  return file && write_all(file.get(), bytes);
}

void truncate_file(const std::string& path, std::uint64_t size) {
  if (truncate(path.c_str(), static_cast<off_t>(size)) != 0) fail_to("write", path, errno);
}

int remove_file(const std::string& path) { return unlink(path.c_str()) == 0 ? 0 : errno; }

void remove_tree(const std::string& path) {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

void make_directory(const std::string& path) {
  if (mkdir(path.c_str(), 0777) != 0) {
    if (errno != EEXIST) fail_to("create", path, errno);
    // Ninja makes the state folder itself if that is missing, also under sudo.
    if (!is_left_to_root(path)) return;
  }
  const Descriptor directory(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  give_to_owner_of(parent_directory(path), directory.get());
}

void make_private_directories(const std::string& path) {
  if (entry_exists(path)) return;
  make_private_directories(std::string(parent_directory(path)));
  make_directory(path);
  chmod(path.c_str(), S_IRWXU);
}

void make_link(const std::string& target, const std::string& path) {
  if (symlink(target.c_str(), path.c_str()) == 0 || link_target(path) == target) return;
  unlink(path.c_str());
  if (symlink(target.c_str(), path.c_str()) != 0) fail_to("create", path, errno);
}

Descriptor open_to_write(const std::string& path, bool appends) {
  const int mode = appends ? O_APPEND : O_TRUNC;
  return Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666));
}

Descriptor open_lock_file(const std::string& path) {
  const bool is_state = contains(path, kStateFolder);
  Descriptor file(
      open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, is_state ? 0666 : 0600));
  if (file && is_state && is_left_to_root(path)) {
    give_to_owner_of(parent_directory(path), file.get());
  }
  return file;
}

Descriptor lock_file(const std::string& path) {
  Descriptor file = open_lock_file(path);
  // An earlier release may have left it to root.
  if (!file && is_denied(errno) && unlink(path.c_str()) == 0) file = open_lock_file(path);
  if (!file) fail_to("write", path, errno);
  wait_for_lock(file);
  return file;
}

std::string take_content(const Descriptor& file) {
  std::string text;
  if (!file) return text;
  lseek(file.get(), 0, SEEK_SET);
  read_all(file.get(), text);
  [[maybe_unused]] const int result = ftruncate(file.get(), 0);
  return text;
}

bool edit_locked_file(const std::string& path,
                      const std::function<std::string(std::string_view)>& edit) {
  const Descriptor file = open_lock_file(path);
  if (!file || !wait_for_lock(file)) return false;
  std::string before;
  read_all(file.get(), before);
  const std::string after = edit(before);
  const auto size = static_cast<off_t>(after.size());
  const bool is_written = pwrite(file.get(), after.data(), after.size(), 0) == size &&
                          (after.size() >= before.size() || ftruncate(file.get(), size) == 0);
  // Closing would not do: a child that another thread has just started shares the descriptor.
  flock(file.get(), LOCK_UN);
  return is_written;
}

bool read_at(const Descriptor& file, std::uint64_t offset, void* bytes, std::size_t size) {
  return pread(file.get(), bytes, size, static_cast<off_t>(offset)) == static_cast<ssize_t>(size);
}

bool write_at(const Descriptor& file, std::uint64_t offset, const void* bytes, std::size_t size) {
  return pwrite(file.get(), bytes, size, static_cast<off_t>(offset)) == static_cast<ssize_t>(size);
}

MappedFile::MappedFile(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const std::size_t size = file ? state_of_open_file(file.get()).stamp.size : 0;
  if (size == 0) return;
  void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
  if (memory != MAP_FAILED) bytes_ = {static_cast<const char*>(memory), size};
}

MappedFile::~MappedFile() {
  if (!bytes_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

std::string error_text(int error) { return std::strerror(error); }

bool lead_to_same_file(int first, int second) {
  struct stat a {};
  struct stat b {};
  return fstat(first, &a) == 0 && fstat(second, &b) == 0 && a.st_dev == b.st_dev &&
         a.st_ino == b.st_ino;
}

FileState state_of_open_file(int descriptor) {
  struct stat status;
  return fstat(descriptor, &status) == 0 ? to_state(status) : FileState();
}

void redirect_output(int descriptor) {
  dup2(descriptor, STDOUT_FILENO);
  dup2(descriptor, STDERR_FILENO);
}

void redirect_input(int descriptor) { dup2(descriptor, STDIN_FILENO); }

void keep_from_children(int descriptor) { fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

void append_to_standard_streams() {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    if (state_of_open_file(stream).is_regular()) {
      fcntl(stream, F_SETFL, fcntl(stream, F_GETFL) | O_APPEND);
    }
  }
}

}  // namespace mk2ninja
