#include "mk2ninja/ui/output_sync.h"

#include <algorithm>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kLockPrefix = "fnm:";

}  // namespace

void OutputSync::configure(MakeOptions& options, std::string_view temporary_directory) {
  constexpr std::string_view kNames[] = {"none", "line", "target", "recurse"};
  if (options.output_sync.empty()) return;
  const auto* const name = std::find(std::begin(kNames), std::end(kNames), options.output_sync);
  if (name == std::end(kNames)) {
    throw Error(concat("unknown output-sync type '", options.output_sync, "'"));
  }
  mode_ = static_cast<Mode>(name - std::begin(kNames));
  if (mode_ == Mode::none) return;
  if (lock_path_.empty() && options.sync_mutex.starts_with(kLockPrefix)) {
    lock_path_ = options.sync_mutex.substr(kLockPrefix.size());
  } else if (lock_path_.empty()) {
    lock_path_ = absolute_path(
        current_directory(),
        join_path(temporary_directory, concat("GMsync", std::to_string(process_id()))));
    owns_lock_ = true;
  }
  options.sync_mutex = concat(kLockPrefix, lock_path_);
}

OutputSync::Held OutputSync::hold() const {
  if (mode_ == Mode::none) return {};
  const bool combined = lead_to_same_file(kStandardOutput, kStandardError);
  return {anonymous_file(), combined ? Descriptor() : anonymous_file()};
}

void OutputSync::flush(const Held& held, Console& console) const {
  const std::string out = take_content(held.out);
  const std::string err = take_content(held.err);
  if (out.empty() && err.empty()) return;
  Descriptor lock;
  try {
    lock = lock_file(lock_path_);
  } catch (const Error&) {
    // Output that may interleave is better than none.
  }
  const Console::Capture capture = std::exchange(console.capture(), {});
  console.write(Stream::out, out);
  console.write(Stream::err, err);
  if (announces_each_piece()) console.leave_directory();
  console.capture() = capture;
}

void OutputSync::close() {
  if (std::exchange(owns_lock_, false)) remove_file(lock_path_);
}

}  // namespace mk2ninja
