#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

struct PipeEnd {
  int descriptor = 0;
  std::string pipe;
  bool reads = false;
};

/// Each link in a folder of descriptors names its pipe, and has the mode that it was opened with.
std::vector<PipeEnd> pipe_ends_in(const std::string& folder) {
  std::vector<PipeEnd> ends;
  for (const std::string& name : names_in(folder)) {
    const std::string path = concat(folder, "/", name);
    const auto descriptor = static_cast<int>(parse_integer(name).value_or(0));
    if (descriptor <= STDERR_FILENO) continue;
    std::string target = link_target(path).value_or("");
    struct stat status {};
    if (target.starts_with("pipe:") && lstat(path.c_str(), &status) == 0) {
      ends.push_back({descriptor, std::move(target), (status.st_mode & S_IRUSR) != 0});
    }
  }
  return ends;
}

bool reads_from(const std::vector<PipeEnd>& ends, const std::string& pipe) {
  return std::ranges::any_of(ends,
                             [&pipe](const PipeEnd& end) { return end.reads && end.pipe == pipe; });
}

Descriptor open_stream(const std::string& path, int mode) {
  // Opening a pipe whose other end is closed would block.
  Descriptor stream(open(path.c_str(), mode | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (stream) fcntl(stream.get(), F_SETFL, O_APPEND);
  return stream;
}

bool leads_to_terminal(const std::string& link) {
  const std::string name = link_target(link).value_or("");
  return name.starts_with("/dev/pts/") || name.starts_with("/dev/tty") || name == "/dev/console";
}

constexpr std::string_view kFolders[] = {"/proc", "/sys"};
constexpr std::string_view kOwnProcess = "/proc/self/";
constexpr std::string_view kOwnDescriptors = "/proc/self/fd/";

}  // namespace

Descriptor open_if_terminal(const std::string& link) {
  if (!leads_to_terminal(link)) return {};
  // After su, the terminal belongs to another user.
  Descriptor terminal = open_stream(link, O_RDWR);
  return terminal ? std::move(terminal) : open_stream("/dev/tty", O_RDWR);
}

bool has_own_proc() { return link_target("/proc/self") == std::to_string(getpid()); }

std::string path_of_descriptor(int pid, int descriptor) {
  return concat("/proc/", std::to_string(pid), "/fd/", std::to_string(descriptor));
}

Descriptor open_to_append(const std::string& path) { return open_stream(path, O_WRONLY); }

std::optional<std::string> path_open_in(int pid, int descriptor) {
  return link_target(descriptor < 0 ? concat("/proc/", std::to_string(pid), "/cwd")
                                    : path_of_descriptor(pid, descriptor));
}

std::optional<std::uint32_t> umask_of(int pid) {
  constexpr std::string_view kLabel = "\nUmask:";
  constexpr int kOctal = 8;
  const std::string status = read_start(concat("/proc/", std::to_string(pid), "/status"), 128);
  const std::size_t start = status.find(kLabel);
  if (start == kNotFound) return std::nullopt;
  return static_cast<std::uint32_t>(std::strtoul(&status[start + kLabel.size()], nullptr, kOctal));
}

std::vector<int> threads_of(int pid) {
  std::vector<int> threads;
  for (const std::string& name : names_in(concat("/proc/", std::to_string(pid), "/task"))) {
    threads.push_back(static_cast<int>(parse_integer(name).value_or(pid)));
  }
  return threads;
}

std::optional<ProcessView> ProcessView::read(std::string_view id) {
  constexpr int kParentField = 1;
  constexpr int kStartTimeField = 19;
  const std::string text = read_file(concat("/proc/", id, "/stat")).text;
  const std::size_t open = text.find(" (");
  const std::size_t close = text.rfind(')');
  if (open == kNotFound || close == kNotFound) return std::nullopt;
  ProcessView process;
  process.id_ = text.substr(0, open);
  process.name_ = text.substr(open + 2, close - open - 2);
  int field = 0;
  for (const std::string_view word : Words(std::string_view(text).substr(close + 1))) {
    if (field == 0) process.state_ = word;
    if (field == kParentField) process.parent_id_ = word;
    if (field++ == kStartTimeField) process.start_ticks_ = word;
  }
  return process;
}

std::optional<ProcessView> ProcessView::self() { return read("self"); }
std::optional<ProcessView> ProcessView::parent() const { return read(parent_id_); }

std::vector<int> own_lineage(bool stops_at_ours) {
  const std::optional<ProcessView> self = ProcessView::self();
  if (!self || self->id() != std::to_string(getpid())) return {getpid(), getppid()};
  std::vector<int> ids{getpid()};
  for (auto above = self->parent(); above; above = above->parent()) {
    ids.push_back(static_cast<int>(parse_integer(above->id()).value_or(0)));
    if (stops_at_ours && above->name().starts_with("mk2ninja")) break;
  }
  return ids;
}

const std::string_view kUptimeFile = "/proc/uptime";

std::optional<Time> parse_uptime(std::string_view word) {
  const auto hundredths = parse_integer(replace_all(word, ".", ""));
  if (!hundredths || *hundredths < 0 || *hundredths > std::numeric_limits<Time>::max() / kSecond) {
    return std::nullopt;
  }
  return *hundredths * (kSecond / 100);
}

Time lead_of_uptime() {
  constexpr Time kBlur = 20 * kMillisecond;
  const Time before = monotonic_clock();
  const auto uptime = parse_uptime(first_word(read_file(std::string(kUptimeFile)).text));
  const bool is_same = !uptime || (*uptime > before - kBlur && *uptime <= monotonic_clock());
  return is_same ? 0 : *uptime - before;
}

std::string ProcessView::path(std::string_view entry) const {
  return concat("/proc/", id_, "/", entry);
}

std::string ProcessView::identity() const {
  return concat(trim(read_file("/proc/sys/kernel/random/boot_id").text), " ", id_, " ",
                start_ticks_);
}

Strings ProcessView::arguments() const {
  const std::string text = read_file(path("cmdline")).text;
  Strings words;
  for (std::size_t at = 0; at < text.size(); at += words.back().size() + 1) {
    words.emplace_back(&text[at]);
  }
  return words;
}

int ProcessView::child_count() const {
  int count = 0;
  const FileContent children = read_file(path(concat("task/", id_, "/children")));
  if (children.error == 0) {
    for ([[maybe_unused]] const std::string_view child : Words(children.text)) ++count;
    return count;
  }
  for (const std::string& name : names_in("/proc")) {
    const auto process = is_digit(name[0]) ? read(name) : std::nullopt;
    if (process && process->parent_id_ == id_) ++count;
  }
  return count;
}

bool ProcessView::is_asleep() const {
  const std::optional<ProcessView> now = read(id_);
  return now && now->state_ == "S";
}

bool ProcessView::shares(int descriptor) const {
  const std::string entry = concat("fd/", std::to_string(descriptor));
  return link_target(path(entry)) == link_target("/proc/self/" + entry);
}

std::vector<int> ProcessView::pipes_from_us() const {
  const std::vector<PipeEnd> ours = pipe_ends_in("/proc/self/fd");
  if (ours.empty()) return {};
  const std::vector<PipeEnd> theirs = pipe_ends_in(path("fd"));
  std::vector<int> found;
  for (const PipeEnd& end : ours) {
    if (reads_from(theirs, end.pipe) && !reads_from(ours, end.pipe)) {
      found.push_back(end.descriptor);
    }
  }
  return found;
}

Descriptor ProcessView::open_output() const {
  Descriptor terminal = open_terminal();
  return terminal ? std::move(terminal) : open_stream(path("fd/1"), O_WRONLY);
}

Descriptor ProcessView::open_terminal() const { return open_if_terminal(path("fd/1")); }

Descriptor ProcessView::open_input() const {
  const std::string link = path("fd/0");
  const bool is_pipe = link_target(link).value_or("").starts_with("pipe:");
  return is_pipe ? open_stream(link, O_RDONLY) : open_if_terminal(link);
}

bool ProcessView::may_overwrite_output() const {
  constexpr std::string_view kField = "flags:";
  constexpr int kOctal = 8;
  if (!is_regular_file(path("fd/1"))) return false;
  const std::string details = read_file(path("fdinfo/1")).text;
  const std::size_t field = details.find(kField);
  return field == kNotFound ||
         (std::strtol(&details[field + kField.size()], nullptr, kOctal) & O_APPEND) == 0;
}

bool ProcessView::has_terminal_as(int descriptor) const {
  return leads_to_terminal(path(concat("fd/", std::to_string(descriptor))));
}

std::span<const std::string_view> kernel_folders() { return kFolders; }

bool is_in_kernel_folder(std::string_view path) {
  return std::ranges::any_of(kFolders,
                             [path](std::string_view folder) { return is_within(path, folder); });
}

bool is_read_at_startup(std::string_view path) {
  // sort and nproc ask for the CPU quota, which is part of every record's key.
  if (path == "/proc/self/cgroup") return true;
  if (is_within(path, "/sys/fs/cgroup")) {
    return is_one_of(file_part(path), {"cgroup.controllers", "cpu.max"});
  }
  // libuv asks for the kernel's version, and that is part of the key too.
  if (path == "/proc/version_signature") return true;
  return is_one_of(path, {"/proc/filesystems", "/proc/mounts", "/proc/self/exe", "/proc/self/maps",
                          "/proc/self/mountinfo", "/proc/self/mounts",
                          "/proc/sys/crypto/fips_enabled", "/proc/sys/kernel/cap_last_cap",
                          "/proc/sys/kernel/ngroups_max", "/sys/devices/system/cpu/online",
                          "/sys/devices/system/cpu/possible", "/sys/fs/selinux"});
}

bool is_map_of_own_memory(std::string_view path) { return path == "/proc/self/maps"; }

std::string path_of_own_descriptor(int descriptor) {
  return concat(kOwnDescriptors, std::to_string(descriptor));
}

std::optional<int> own_descriptor_named(std::string_view path) {
  if (directory_part(path) != kOwnDescriptors) return std::nullopt;
  const auto number = parse_integer(file_part(path));
  return number ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

bool is_folder_of_own_descriptors(std::string_view path) {
  return concat(path, "/") == kOwnDescriptors;
}

bool shows_processes() {
  static const bool has_proc = is_directory(concat(kOwnProcess, "cwd"));
  return has_proc;
}

std::string path_through_own_process(std::string_view path) {
  return concat(kOwnProcess, path.starts_with('/') ? "root" : "cwd/", path);
}

bool leads_through_own_process(std::string_view path) { return path.starts_with(kOwnProcess); }

}  // namespace mk2ninja
