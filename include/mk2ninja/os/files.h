// Reading, writing and asking about single files on the real disk. Code that decides what to build
// asks a Disk instead, so that a test can replace it.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/clock.h"

namespace mk2ninja {

/// The time of a file that does not exist: older than any real one.
inline constexpr Time kMissing = std::numeric_limits<Time>::min();

/// The clock that the kernel stamps files with. It moves in ticks of a few milliseconds.
Time file_clock();

/// Enough about a file to tell later whether it has changed.
struct Stamp {
  Time modified = kMissing;
  Time changed = 0;
  std::uint64_t inode = 0;
  std::uint64_t size = 0;

  bool exists() const { return modified != kMissing; }
  /// Whether another change at the time `now`, by the disk's clock, could leave the stamp as it is.
  bool is_recent(Time now = file_clock()) const;
  bool operator==(const Stamp&) const = default;
};

/// What is under a name.
struct FileState {
  Stamp stamp;
  std::uint32_t mode = 0;
  std::uint32_t owner = 0;
  std::uint32_t group = 0;
  std::uint32_t hard_links = 0;

  bool exists() const { return mode != 0; }
  bool is_regular() const;
  bool is_directory() const;
  bool is_link() const;
  bool has_other_names() const { return hard_links > 1 && is_regular(); }
  bool is_pipe() const;  ///< Also true of a FIFO.
  /// Whether it runs with the rights of its owner or group.
  bool is_privileged() const;
  /// The part of the mode that chmod sets.
  std::uint32_t permissions() const { return mode & 07777U; }
};

/// Whether a question about a symbolic link is about the link, or about what it leads to.
enum class Links { keep, follow };
FileState state_of(const char* path, Links links = Links::keep);

/// What a directory says of an entry. The values are the system's, so others occur too.
enum class EntryType : char { directory = 4, regular = 8, link = 10 };
using OnEntry = std::function<void(std::string_view name, EntryType type)>;
/// Calls `on_entry` for each entry apart from `.` and `..`. Returns errno.
int read_directory(const char* path, const OnEntry& on_entry);

/// The names of the entries. There are none if the directory cannot be read.
Strings names_in(const std::string& directory);

/// An open file descriptor, closed on destruction.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

/// Another number for what is open under `descriptor`. Children do not inherit it.
Descriptor duplicate(int descriptor);

struct FileContent {
  std::string text;
  Stamp stamp;
  int error = 0;           ///< An errno value, or 0 if the file was read.
  bool is_stream = false;  ///< A pipe or a device: reading it again would not give the same.

  /// Whether the content may change while the stamp stays, as in /proc.
  bool has_weak_stamp(Time now) const {
    return stamp.is_recent(now) || (error == 0 && stamp.size != text.size());
  }
};

Stamp stamp_of(const char* path);
inline Stamp stamp_of(const std::string& path) { return stamp_of(path.c_str()); }
bool is_directory(const std::string& path);
bool is_regular_file(const std::string& path);
bool is_executable(const std::string& path);
bool is_writable(const std::string& path);
/// True also for a dangling link.
bool entry_exists(const std::string& path);
std::optional<std::string> link_target(const std::string& path);
std::optional<std::string> real_path(const std::string& path);

FileContent read_file(const char* path);
inline FileContent read_file(const std::string& path) { return read_file(path.c_str()); }
/// At most `size` bytes. Empty if the file cannot be read.
std::string read_start(const std::string& path, std::size_t size);
/// Appends until the end of input, or until `out` is past the limit for one value. Returns errno.
int read_all(int descriptor, std::string& out);
bool write_all(int descriptor, std::string_view bytes);

/// A file could not be written, because the disk or a quota is full.
class NoRoom : public Error {
 public:
  using Error::Error;
};
/// Throws NoRoom, or for any other cause a plain Error.
[[noreturn]] void fail_to(std::string_view action, const std::string& path, int error);

/// Whether this errno value means that we lack permission.
bool is_denied(int error);

enum class Visibility { shared, owner_only };
/// Puts the whole of `bytes` in place, or throws and leaves the old file. The new file is first
/// written in `scratch_directory`, by default its own.
void replace_file(const std::string& path, std::string_view bytes,
                  Visibility visibility = Visibility::shared,
                  std::string_view scratch_directory = {});
/// Like replace_file, but leaves a file alone that has this content and is private enough. True if
/// it wrote.
bool update_file(const std::string& path, std::string_view bytes,
                 Visibility visibility = Visibility::shared,
                 std::string_view scratch_directory = {});
/// Gives the content of `from` a second name, with its time if that can be. Throws on failure.
void keep_copy(const std::string& from, const std::string& to);
/// A reader of `to` finds either the old file or the new one. Throws on failure.
void move_file(const std::string& from, const std::string& to);
/// Sets the modification time, by default to now, and creates the file if need be. Returns errno.
int touch_file(const std::string& path, std::optional<Time> time = std::nullopt);
/// Sets the times of what is there, a symbolic link included, to now. Returns whether it could.
bool touch_entry(const std::string& path);
/// Appends in one piece, so that several processes can share a file. Returns whether it could.
bool append_to_file(const std::string& path, std::string_view bytes);
/// Cuts a file off after `size` bytes. Throws on failure.
void truncate_file(const std::string& path, std::uint64_t size);
/// Returns errno.
int remove_file(const std::string& path);
/// Removes what it can of a directory and all below it. It follows no link.
void remove_tree(const std::string& path);
/// Makes one directory, unless it is there. If we run as root, it gets the owner of its parent.
/// Throws on failure.
void make_directory(const std::string& path);
/// Makes a directory and those on the way there, for their owner alone. Throws on failure.
void make_private_directories(const std::string& path);

/// Makes `path` a symbolic link to `target`, whatever it was. Throws on failure.
void make_link(const std::string& target, const std::string& path);

/// Opens a file as a shell does for `>` or `>>`. The result is not open on failure.
Descriptor open_to_write(const std::string& path, bool appends);
/// Opens a file that is there to be locked. The result is not open on failure.
Descriptor open_lock_file(const std::string& path);
/// Waits for an exclusive lock on `path`, which lasts as long as the descriptor. Throws on failure.
Descriptor lock_file(const std::string& path);
/// Gives a small file what `edit` makes of its content, under a lock. Returns whether it could. The
/// file is written in place, so its reader needs a checksum.
bool edit_locked_file(const std::string& path,
                      const std::function<std::string(std::string_view)>& edit);
/// These two return whether all of the bytes were moved.
bool read_at(const Descriptor& file, std::uint64_t offset, void* bytes, std::size_t size);
bool write_at(const Descriptor& file, std::uint64_t offset, const void* bytes, std::size_t size);
/// A file in memory that has no name.
Descriptor anonymous_file();
/// Returns all that such a file holds, and leaves it empty.
std::string take_content(const Descriptor& file);

/// A whole file, mapped read-only. Empty if it cannot be.
class MappedFile {
 public:
  explicit MappedFile(const std::string& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();
  std::string_view bytes() const { return bytes_; }

 private:
  std::string_view bytes_;
};

std::string error_text(int error);

// Asking about open descriptors, and arranging our own.

inline constexpr int kStandardInput = 0;
inline constexpr int kStandardOutput = 1;
inline constexpr int kStandardError = 2;

/// Whether both descriptors are open and lead to the same file, pipe or terminal.
bool lead_to_same_file(int first, int second);
/// The result does not exist if nothing is open under `descriptor`.
FileState state_of_open_file(int descriptor);

/// Makes `descriptor` our standard output and error.
void redirect_output(int descriptor);
/// Has each write to the standard output and error go to the end of the file, as make does. Jobs
/// that share one position would write over each other's lines.
void append_to_standard_streams();
void redirect_input(int descriptor);
void keep_from_children(int descriptor);

}  // namespace mk2ninja
