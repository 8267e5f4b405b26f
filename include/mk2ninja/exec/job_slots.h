#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/options.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/host.h"
#include "mk2ninja/os/jobserver.h"

namespace mk2ninja {

/// How many jobs may run: one, any number, or one more than the jobserver tokens that we hold.
class JobSlots {
 public:
  explicit JobSlots(Host host = {}) : host_(host) {}

  /// Joins the jobserver that the options name, unless the command line has a `-j` of its own.
  void inherit(MakeOptions& options, Console& console);
  /// Returns whether there is a jobserver at this address.
  bool join(const std::string& auth);
  /// Adds to what tells our jobserver from others that run at the same time.
  void name_after(std::string_view text) { name_seed_ = hash_bytes(text, name_seed_); }
  /// Starts a jobserver if the options ask for several jobs and there is none yet, and writes its
  /// address into them.
  void configure(MakeOptions& options, Console& console, std::string_view temporary_directory);
  /// Makes the jobserver start empty, and fill with the slots that another scheduler leaves unused.
  /// `busy_slots` tells how many that one uses, ours included, or nothing while that changes.
  void borrow_slots(std::function<std::optional<int>()> busy_slots, const std::string& slot_file,
                    int budget);

  /// Whether only one job may run in the whole build.
  bool is_serial() const { return server_ == nullptr && !unlimited_; }
  /// Whether one more job may start beside `running` others. Takes a token if it must.
  bool acquire(std::size_t running);
  /// Gives back the tokens that `running` jobs do not need.
  void release(std::size_t running);
  /// Sleeps until a child ends, a signal comes, one of `readable` has data or, if one is wanted, a
  /// token may be there.
  void wait(bool wants_token, int timeout_ms, std::vector<int> readable);

  /// Gives a child the way to the jobserver that make would give it.
  void connect(Launch& launch, bool is_sub_make) const;
  /// Gives back all tokens and removes the FIFO.
  void close();

 private:
  /// Borrows the slots that the other scheduler has freed, or gives back those that it needs.
  void trade_slots();

  Host host_;
  std::unique_ptr<Jobserver> server_;
  std::vector<char> tokens_;  // Those that we have taken, to be given back as they were.
  int own_tokens_ = 0;        // How many we put into a jobserver of our own.
  bool unlimited_ = false;
  bool inherited_ = false;
  Hash name_seed_ = 0;

  std::function<std::optional<int>()> busy_slots_;
  std::optional<SpareSlots> spare_;
  int budget_ = 0;
  Time next_trade_ = 0;
};

}  // namespace mk2ninja
