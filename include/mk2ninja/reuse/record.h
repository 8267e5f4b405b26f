// What is kept of one run of a step, in the tree's cache or on the way to the make above.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "mk2ninja/os/console.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/footprint.h"

namespace mk2ninja {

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

  /// Makes this a negative cache entry, which expires at midnight.
  void make_negative(Day current_day = today());
  auto fields() {
    return std::tie(not_cacheable, footprint, output.pieces, status, day, is_due, has_sub_make,
                    result);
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

/// Each record is a file, which is replaced whole and has a checksum. So neither a kill nor another
/// build can spoil one, and trouble with the folder only costs time.
class RecordStore {
 public:
  /// `calendar` tells the day. It is asked only about records that hold for one day.
  explicit RecordStore(std::string folder, std::function<Day()> calendar = today)
      : folder_(std::move(folder)), calendar_(std::move(calendar)) {}

  std::optional<CheckedRecord> load(Hash key) const;
  void save(Hash key, const Record& record) const;
  void remove(Hash key) const;

 private:
  std::string path_of(Hash key) const;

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
