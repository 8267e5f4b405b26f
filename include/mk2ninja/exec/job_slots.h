#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "mk2ninja/eval/options.h"
#include "mk2ninja/host/console.h"
#include "mk2ninja/host/jobserver.h"
#include "mk2ninja/host/spare_slots.h"

namespace mk2ninja {

/// How many jobs may run: one, any number, or one more than the jobserver tokens that we hold.
class JobSlots {
 public:
  /// Joins the jobserver that the options name, unless the command line has a `-j` of its own.
  /// Call before any other descriptor is opened.
  void inherit(MakeOptions& options, Console& console);
  /// Starts a jobserver if the options ask for several jobs and there is none yet, and writes its
  /// address into them.
  void configure(MakeOptions& options, Console& console, std::string_view temporary_directory);
  /// Makes the jobserver start empty, and fill with the slots that another scheduler leaves unused.
  /// `busy_slots` tells how many that one uses, ours included.
  void borrow_slots(std::function<int()> busy_slots, const std::string& slot_file, int budget);

  bool is_serial() const { return server_ == nullptr && !unlimited_; }
  /// Whether one more job may start beside `running` others. Takes a token if it must.
  bool acquire(std::size_t running);
  /// Gives back the tokens that `running` jobs do not need.
  void release(std::size_t running);
  /// Sleeps until a child ends, a signal comes or, if one is wanted, a token may be there.
  void wait(bool wants_token, int timeout_ms = -1);

  /// The jobserver's descriptors, if commands other than sub-makes must not get them.
  std::vector<int> private_descriptors() const;
  /// Gives back all tokens and removes the FIFO.
  void close();

 private:
  void trade_slots();

  std::unique_ptr<Jobserver> server_;
  std::vector<char> tokens_;
  int own_tokens_ = 0;
  bool unlimited_ = false;
  bool inherited_ = false;
  bool private_ = false;

  std::function<int()> busy_slots_;
  std::optional<SpareSlots> spare_;
  int budget_ = 0;
  Time next_trade_ = 0;
};

}  // namespace mk2ninja
