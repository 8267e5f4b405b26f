#include "mk2ninja/os/file_changes.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "linux/file_calls.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

std::string scratch_name_in(std::string_view directory) {
  static unsigned count = 0;
  return concat(directory, "/.mk2ninja-", std::to_string(getpid()), "-", std::to_string(++count));
}

}  // namespace

StagedFile::StagedFile(std::string path, std::string_view bytes, std::uint32_t permissions)
    : path_(std::move(path)) {
  std::string directory(parent_directory(path_));
  while (!is_directory(directory) && directory.size() > 1) directory = parent_directory(directory);
  file_ = open_unnamed_file(directory);
  if (!file_) {
    scratch_name_ = scratch_name_in(directory);
    file_ = Descriptor(open(scratch_name_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  }
  if (file_ && write_all(file_.get(), bytes) && fchmod(file_.get(), permissions) == 0) return;
  const int error = errno;
  if (file_ && !scratch_name_.empty()) unlink(scratch_name_.c_str());
  fail_to("write", path_, error);
}

StagedFile::~StagedFile() {
  if (!scratch_name_.empty()) unlink(scratch_name_.c_str());
}

void StagedFile::put_in_place() {
  // Nobody can run a file that is still open to be written.
  const Descriptor file = std::exchange(file_, {});
  if (scratch_name_.empty()) {
    if (give_name(file, path_)) return;
    scratch_name_ = scratch_name_in(parent_directory(path_));
    if (!give_name(file, scratch_name_)) fail_to("write", path_, errno);
  }
  rename_entry(scratch_name_, path_);
  scratch_name_.clear();
}

void set_permissions(const std::string& path, std::uint32_t permissions) {
  if (chmod(path.c_str(), permissions) != 0) fail_to("write", path, errno);
}

void make_plain_directory(const std::string& path) {
  if (mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) fail_to("create", path, errno);
}

void rename_entry(const std::string& from, const std::string& to) {
  if (rename(from.c_str(), to.c_str()) != 0) fail_to("write", to, errno);
}

void make_hard_link(const std::string& existing, const std::string& path) {
  if (link(existing.c_str(), path.c_str()) != 0) fail_to("create", path, errno);
}

void remove_entry(const std::string& path) {
  if (std::remove(path.c_str()) != 0 && errno != ENOENT) fail_to("remove", path, errno);
}

}  // namespace mk2ninja
