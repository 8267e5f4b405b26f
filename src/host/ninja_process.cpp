#include "mk2ninja/host/ninja_process.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "mk2ninja/base/words.h"
#include "mk2ninja/host/directory_cache.h"

namespace mk2ninja {

namespace {

struct ProcessInfo {
  std::string name;
  int parent = 0;
  std::string start_time;
};

ProcessInfo read_process(std::string_view pid) {
  constexpr int kParentField = 1;
  constexpr int kStartTimeField = 19;
  const std::string text = read_file(concat("/proc/", pid, "/stat")).text;
  const std::size_t open = text.find('(');
  const std::size_t close = text.rfind(')');
  if (open == kNotFound || close == kNotFound) return {};
  ProcessInfo info{text.substr(open + 1, close - open - 1)};
  int field = 0;
  for (const std::string_view word : Words(std::string_view(text).substr(close + 1))) {
    if (field == kParentField) info.parent = static_cast<int>(parse_integer(word).value_or(0));
    if (field++ == kStartTimeField) info.start_time = word;
  }
  return info;
}

}  // namespace

std::optional<NinjaProcess> NinjaProcess::find() {
  int pid = getppid();
  ProcessInfo info = read_process(std::to_string(pid));
  if (is_one_of(info.name, {"sh", "dash", "bash"})) {
    pid = info.parent;
    info = read_process(std::to_string(pid));
  }
  if (!contains(info.name, "ninja") && !contains(info.name, "samu")) return std::nullopt;
  NinjaProcess ninja;
  ninja.pid_ = pid;
  ninja.folder_ = concat("/proc/", std::to_string(pid));
  ninja.run_id_ = concat(std::to_string(pid), " ", info.start_time);
  ninja.read_arguments();
  return ninja;
}

void NinjaProcess::read_arguments() {
  const std::string text = read_file(folder_ + "/cmdline").text;
  Strings words;
  for (std::size_t at = 0; at < text.size(); at += words.back().size() + 1) {
    words.emplace_back(&text[at]);
  }
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!word.starts_with('-')) goals_.push_back(word);
    if (!word.starts_with('-') || word.starts_with("--")) continue;
    const std::size_t letter = word.find_first_of("jklCfdtw");  // Those that take a value.
    if (letter == kNotFound) continue;
    std::string value = word.substr(letter + 1);
    if (value.empty() && i + 1 < words.size()) value = words[++i];
    const auto number = parse_integer(value);
    if (word[letter] == 'j' && number) {
      jobs_ = static_cast<int>(std::clamp<std::int64_t>(*number, 0, 60'000));
    }
    if (word[letter] == 'k') keeps_going_ = number != 1;
  }
}

int NinjaProcess::running_edges() const {
  int count = 0;
  const FileContent children =
      read_file(concat(folder_, "/task/", std::to_string(pid_), "/children"));
  if (children.error == 0) {
    for ([[maybe_unused]] const std::string_view child : Words(children.text)) ++count;
    return count;
  }
  const Listing processes("/proc");
  for (const Listing::Entry& entry : processes.entries()) {
    if (is_digit(entry.name[0]) && read_process(entry.name).parent == pid_) ++count;
  }
  return count;
}

void NinjaProcess::share_output() const {
  const std::string path = folder_ + "/fd/1";
  struct stat status {};
  // A file opened twice has two positions, and Ninja would write over our lines.
  if (stat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode)) return;
  const Descriptor output(open(path.c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!output) return;
  fcntl(output.get(), F_SETFL, 0);
  // Ninja takes the end of its pipe for the end of the command, so that must stay open.
  fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  dup2(output.get(), STDOUT_FILENO);
  dup2(output.get(), STDERR_FILENO);
}

SpareSlots::SpareSlots(const std::string& path, int count)
    : file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)), count_(count) {}

bool SpareSlots::set_lock(int slot, short type) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = slot;
  lock.l_len = 1;
  return fcntl(file_.get(), F_OFD_SETLK, &lock) == 0;
}

bool SpareSlots::claim(int usable) {
  for (int slot = 0; slot < std::min(usable, count_); ++slot) {
    if (has(held_, slot) || !set_lock(slot, F_WRLCK)) continue;
    held_.insert(std::upper_bound(held_.begin(), held_.end(), slot), slot);
    return true;
  }
  return false;
}

void SpareSlots::release() {
  set_lock(held_.back(), F_UNLCK);
  held_.pop_back();
}

}  // namespace mk2ninja
