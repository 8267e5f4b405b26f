#include "fake_host.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <stdexcept>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {

namespace {

std::uint32_t mode_of(EntryType type) {
  if (type == EntryType::directory) return S_IFDIR;
  return type == EntryType::link ? S_IFLNK : S_IFREG;
}

/// Takes off the text up to `separator`, and the separator too.
std::string_view take_until(char separator, std::string_view& text) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::deque<Strings> commands_of(const Launch& launch) {
  if (launch.arguments.front() != "/bin/sh") return {launch.arguments};
  std::deque<Strings> commands;
  for (std::string_view line = launch.arguments.back(); !line.empty();) {
    Strings words = words_of(take_until(';', line));
    if (!words.empty()) commands.push_back(std::move(words));
  }
  return commands;
}

int operand_of(const Strings& words) {
  return static_cast<int>(parse_integer(words.at(1)).value_or(0));
}

}  // namespace

FakeDisk::FakeDisk(FakeClock& clock) : clock_(clock), directory_(current_directory()) {
  put(directory_, EntryType::directory, {});
}

std::string FakeDisk::resolve(std::string_view path, Links links, int links_followed) const {
  constexpr int kMaxLinks = 40;
  std::string resolved = path.starts_with('/') ? "/" : directory_;
  while (!path.empty()) {
    const std::string next = absolute_path(resolved, take_until('/', path));
    const auto file = files_.find(next);
    const bool follows = file != files_.end() && file->second.type == EntryType::link &&
                         (links == Links::follow || !path.empty()) && links_followed < kMaxLinks;
    resolved =
        follows ? resolve(join_path(resolved, file->second.text), Links::follow, links_followed + 1)
                : next;
  }
  return resolved;
}

const FakeDisk::File* FakeDisk::find(std::string_view path, Links links) const {
  const auto file = files_.find(resolve(path, links));
  return file != files_.end() ? &file->second : nullptr;
}

void FakeDisk::put(const std::string& resolved, EntryType type, std::string_view text) {
  const auto [entry, is_new] = files_.try_emplace(resolved);
  File& file = entry->second;
  file.type = type;
  file.text = text;
  file.stamp.size = text.size();
  mark_changed(file);
  if (!is_new) return;
  file.stamp.inode = ++inodes_;
  if (resolved != "/") put(std::string(parent_directory(resolved)), EntryType::directory, {});
}

void FakeDisk::write(const std::string& path, std::string_view text) {
  put(resolve(path, Links::follow), EntryType::regular, text);
}

void FakeDisk::create_files(std::string_view oldest_first) {
  for (const std::string& path : words_of(oldest_first)) {
    write(path);
    clock_.advance(10 * kSecond);
  }
}

void FakeDisk::link(const std::string& target, const std::string& path) {
  remove(path);
  put(resolve(path, Links::keep), EntryType::link, target);
}

FileState FakeDisk::state(const char* path, Links links) const {
  const File* file = find(path, links);
  return file != nullptr ? FileState{file->stamp, mode_of(file->type)} : FileState{};
}

FileContent FakeDisk::read(const char* path) const {
  const File* file = find(path, Links::follow);
  if (file == nullptr) return {.error = ENOENT};
  return {file->text, file->stamp, file->type == EntryType::directory ? EISDIR : 0};
}

int FakeDisk::list(const char* directory, const OnEntry& on_entry) const {
  const File* found = find(directory, Links::follow);
  if (found == nullptr) return ENOENT;
  if (found->type != EntryType::directory) return ENOTDIR;
  const std::string resolved = resolve(directory, Links::follow);
  for (const auto& [path, file] : files_) {
    if (path != "/" && parent_directory(path) == resolved) on_entry(file_part(path), file.type);
  }
  return 0;
}

std::optional<std::string> FakeDisk::link_target(const std::string& path) const {
  const File* file = find(path, Links::keep);
  if (file == nullptr || file->type != EntryType::link) return std::nullopt;
  return file->text;
}

std::optional<std::string> FakeDisk::real_path(const std::string& path) const {
  if (find(path, Links::follow) == nullptr) return std::nullopt;
  return resolve(path, Links::follow);
}

int FakeDisk::touch(const std::string& path) {
  if (find(parent_directory(path), Links::follow) == nullptr) return ENOENT;
  if (find(path, Links::follow) == nullptr) write(path);
  mark_changed(files_.at(resolve(path, Links::follow)));
  return 0;
}

int FakeDisk::remove(const std::string& path) {
  const File* file = find(path, Links::keep);
  if (file == nullptr) return ENOENT;
  if (file->type == EntryType::directory) return EISDIR;
  const std::string resolved = resolve(path, Links::keep);
  files_.erase(resolved);
  mark_changed(files_.at(std::string(parent_directory(resolved))));
  return 0;
}

Started ScriptedRunner::start(const Launch& launch) {
  Process& process = running_[++last_pid_];
  process.commands = commands_of(launch);
  process.output = launch.output >= 0 ? launch.output : static_cast<int>(Stream::out);
  run_until_asleep(process);
  return {last_pid_};
}

void ScriptedRunner::run_until_asleep(Process& process) {
  process.wakes_at = clock_.now() + FakeDisk::kTick;
  while (!process.commands.empty()) {
    const Strings words = std::move(process.commands.front());
    process.commands.pop_front();
    if (words.front() == "sleep") {
      process.wakes_at = clock_.now() + operand_of(words) * kSecond;
      process.commands.push_front({"true"});
      return;
    }
    if (words.front() == "exit") process.commands.clear();
    process.code = perform(words, process.output);
  }
}

int ScriptedRunner::perform(Strings words, int output) {
  std::string destination;
  if (words.back().starts_with('>')) {
    destination = words.back().substr(1);
    words.pop_back();
  }
  const std::string& name = words.front();
  const Strings operands(words.begin() + 1, words.end());
  std::string text;
  if (name == "exit") return operand_of(words);
  if (name == "true" || name == "false") return name == "true" ? 0 : 1;
  if (name == "echo") {
    text = join(operands, " ") + "\n";
  } else if (name == "cat" || name == "touch") {
    for (const std::string& path : operands) {
      const FileContent content =
          name == "cat" ? disk_.read(path.c_str()) : FileContent{.error = disk_.touch(path)};
      if (content.error != 0) return 1;
      text += content.text;
    }
  } else if (const auto known = outputs.find(join(words, " ")); known != outputs.end()) {
    text = known->second;
  } else {
    return kCannotRun;
  }
  if (destination.empty()) return write_all(output, text) ? 0 : 1;
  disk_.write(destination, text);
  return 0;
}

void ScriptedRunner::go_to_next_event() {
  const auto next = std::min_element(
      running_.begin(), running_.end(),
      [](const auto& a, const auto& b) { return a.second.wakes_at < b.second.wakes_at; });
  if (next == running_.end()) throw std::logic_error("this wait would never end");
  auto& [pid, process] = *next;
  const Time time = std::min(process.wakes_at, interrupt_at_.value_or(process.wakes_at));
  clock_.advance(std::max<Time>(time - clock_.now(), 0));
  if (time == interrupt_at_) {
    interrupt_at_.reset();
    received_signal_ = SIGINT;
    while (!running_.empty()) send_signal(running_.begin()->first, SIGINT);
  } else if (process.commands.empty()) {
    ended_[pid] = {process.code};
    running_.erase(next);
  } else {
    run_until_asleep(process);
  }
}

ExitStatus ScriptedRunner::wait_for(int pid) {
  while (!ended_.contains(pid)) go_to_next_event();
  return ended_.extract(pid).mapped();
}

std::optional<EndedChild> ScriptedRunner::reap() {
  if (ended_.empty()) return std::nullopt;
  const int pid = ended_.begin()->first;
  return EndedChild{pid, wait_for(pid)};
}

void ScriptedRunner::wait_for_event(const std::vector<int>& /*readable*/, int /*timeout_ms*/) {
  if (ended_.empty()) go_to_next_event();
}

void ScriptedRunner::send_signal(int pid, int signal) {
  if (running_.erase(pid) > 0) ended_[pid] = {.signal = signal};
}

}  // namespace mk2ninja::test
