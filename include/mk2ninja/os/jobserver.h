#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/os/files.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// A FIFO or pipe that holds one byte for each job that may still start: make's jobserver.
/// Children inherit two descriptors of either kind, since GNU make before 4.4 knows no other way
/// in.
class Jobserver {
 public:
  /// A FIFO in `directory`, or a pipe if that is empty or has no room for one. Its address is part
  /// of each sub-make's snapshot key, so the same `seed` gives the same one whenever that is free.
  /// Throws on failure.
  static std::unique_ptr<Jobserver> create(int tokens, std::string_view directory,
                                           std::uint64_t seed);
  /// Joins through the value of `--jobserver-auth`. Null, with errno set, if that leads nowhere.
  static std::unique_ptr<Jobserver> join(const std::string& auth);
  /// Whether the next build is likely to have this address again.
  static bool is_lasting(std::string_view auth);
  ~Jobserver();

  bool is_fifo() const { return !path_.empty(); }
  /// `fifo:PATH`, or for a pipe the same as `descriptor_auth`.
  std::string auth() const;
  /// `READ,WRITE`
  std::string descriptor_auth() const;
  std::vector<int> inherited() const { return {read_end_, write_end_}; }

  /// Never blocks.
  std::optional<char> take();
  void give(char token) const;
  int available() const;
  /// Readable when a token may be there.
  int descriptor() const { return reader_.get(); }

 private:
  Jobserver() = default;
  bool make_fifo(std::string_view directory, std::uint64_t seed);
  void open_fifo_for_children();
  void hand_to_children(const Pipe& ends);
  bool open_reader_of_pipe();

  std::string path_;
  bool owns_path_ = false;
  int read_end_ = -1;
  int write_end_ = -1;
  Pipe own_ends_;      // It owns those two, unless we have inherited them.
  Descriptor reader_;  // It never blocks, and is ours alone.
};

/// Job slots that several executors claim beyond the one that each was started with.
/// They are locks on the bytes of a file, so a process that dies gives its slots back.
class SpareSlots {
 public:
  SpareSlots(const std::string& path, int count);
  /// Claims one of the first `usable` slots.
  bool claim(int usable);
  /// Gives back the highest slot.
  void release();
  /// Whether a slot is held that is not among the first `usable`.
  bool holds_beyond(int usable) const { return !held_.empty() && held_.back() >= usable; }
  int held() const { return static_cast<int>(held_.size()); }

 private:
  bool set_lock(int slot, short type);

  Descriptor file_;
  int count_;
  std::vector<int> held_;  // Sorted.
};

}  // namespace mk2ninja
