#pragma once

#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// A file of the state folder to which all makes of a build add rows, each at its end.
class StepLog {
 public:
  struct Row {
    Time duration = 0;
    std::string place;
    std::string label;
    std::string reason;
  };
  /// Finds the recipe of a target whose row has no makefile line.
  using Locate = std::function<Location(Name)>;

  StepLog(const Reuse& reuse, std::string_view name) : reuse_(reuse), name_(name) {}

  void add(const StepRun& step);
  void add(const Row& row);
  void write();
  /// Call at the start of a build.
  void forget() const;
  std::vector<Row> written_rows() const;
  std::vector<Row> unwritten_rows() const;

 private:
  std::string path() const { return join_path(reuse_.state_folder(), name_); }

  const Reuse& reuse_;
  std::string_view name_;
  std::string unwritten_;
};

std::string timed_row(Time duration, std::string_view label);
/// The dearest rows come first, and equal ones are joined.
std::string table_of(std::string_view title, const std::vector<StepLog::Row>& rows,
                     const StepLog::Locate& locate);

}  // namespace mk2ninja
