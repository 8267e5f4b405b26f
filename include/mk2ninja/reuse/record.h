// What is kept of one run of a step, in the tree's cache or on the way to the make above.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "mk2ninja/os/console.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/footprint.h"
#include "mk2ninja/reuse/volatile_inputs.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, Transcript::Piece& piece) {
  transfer_enum(codec, piece.stream, Stream::err);
  transfer(codec, piece.text);
}

struct Record {
  /// If this is unset, the run changed nothing, and can be replayed while its footprint holds.
  /// Otherwise the footprint only tells when it is worth tracing the step again.
  NotCacheable not_cacheable;
  Footprint footprint;
  Transcript output;
  int status = 0;
  /// Unless this is 0, the record holds only on that day.
  Day day = 0;
  /// Whether the next run is to be traced, if the footprint still holds then.
  bool is_due = false;
  bool has_sub_make = false;
  /// The hash of what a `$(shell)` call printed in its last run, traced or not.
  Hash result = 0;
  VolatileUse volatile_use;
  Hash volatile_digest = 0;  ///< The store fills it in.
  Time duration = 0;         ///< Of a run without a tracer, which is what a replay saves.
  Time trace_cost = 0;
  int untraced_runs = 0;  ///< Since its inputs last changed.
  /// How many traces in a row have found that the step cannot be skipped.
  int fruitless_traces = 0;

  /// Drops all that only a replay would need.
  void make_negative();
  auto fields() {
    return std::tie(not_cacheable, footprint, output.pieces, status, day, is_due, has_sub_make,
                    result, volatile_use, volatile_digest, duration, trace_cost, untraced_runs,
                    fruitless_traces);
  }
};

/// A record that has been compared with the disk.
struct CheckedRecord {
  Record record;
  Footprint::Check check;
  bool has_expired = false;

  bool holds() const { return !check.change && !has_expired; }
  bool can_be_replayed() const { return holds() && !record.not_cacheable; }
};

/// All that a step can depend on, other than files.
struct StepKey {
  Hash hash = 0;
  VolatileInputs volatile_inputs;
};

/// Each record is a file, which is replaced whole and has a checksum. So neither a kill nor another
/// build can spoil one, and trouble with the folder only costs time.
///
/// Beside its latest record, a key keeps a few older ones that may hold again, as after a return to
/// another branch or terminal.
class RecordStore {
 public:
  /// `calendar` tells the day. It is asked only about records that hold for one day.
  explicit RecordStore(std::string folder, std::function<Day()> calendar = today)
      : folder_(std::move(folder)), calendar_(std::move(calendar)) {}

  /// Gives a record that can be replayed, or else the latest.
  std::optional<CheckedRecord> load(const StepKey& key) const;
  void save(const StepKey& key, Record& record) const;
  void remove(const StepKey& key) const;

 private:
  std::string path_of(const StepKey& key, int age) const;
  std::optional<CheckedRecord> load(const StepKey& key, int age) const;
  void copy(const StepKey& key, int from, int to) const;

  std::string folder_;
  std::function<Day()> calendar_;
};

/// What a sub-make tells the make above it.
struct Report {
  /// Here `not_cacheable` means that the footprint is not whole. A whole one may still show
  /// changes.
  Record record;
  NotCacheable why_it_ran;  ///< There is none if it was replayed.
  Footprint way_in;         ///< The directories and links that its -C options have led through.

  /// What the make above asks for.
  enum class Request : char { reason_only = 'r', footprint = 'f', trace_all = 't' };

  static std::string encode(const Record& record, const NotCacheable& why_it_ran,
                            const Footprint& way_in);
  static std::optional<Report> decode(std::string_view bytes);
  auto fields() { return std::tie(record, why_it_ran, way_in); }
};

}  // namespace mk2ninja
