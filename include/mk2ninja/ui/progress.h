#pragma once

#include "mk2ninja/history/forecast.h"

namespace mk2ninja {

/// Counts the jobs that a status line is about, and words that line.
class Progress {
 public:
  Progress(const Environment& environment, const Clock& clock, Forecast forecast)
      : environment_(environment), clock_(clock), forecast_(std::move(forecast)) {}

  void job_started(std::string_view label, Hash signature);
  /// Does nothing for a job that has not started.
  void job_ended(std::string_view label, bool has_made_file);

  bool is_running() const { return !running_.empty(); }
  bool has_made_file() const { return made_ > 0; }

  // Each takes a format as NINJA_STATUS has it, and that variable replaces it.

  /// For a terminal, while a job runs.
  std::string present_status(std::string_view format) const;
  /// The same when all have ended.
  std::string last_status(std::string_view format) const;
  /// For a log, which gets a line for each file that is made, and counts only those.
  std::string logged_status() const;
  bool knows_total() const { return forecast_.jobs_to_start().has_value(); }

 private:
  struct Running {
    std::string label;
    Hash signature = 0;
    Time since = 0;
  };

  std::string expand(std::string_view format, std::size_t finished, std::size_t total) const;
  std::size_t total() const { return started_ + forecast_.jobs_to_start().value_or(0); }

  const Environment& environment_;
  const Clock& clock_;
  Forecast forecast_;
  std::vector<Running> running_;
  std::size_t started_ = 0;
  std::size_t made_ = 0;
  std::string last_made_;
  Time first_start_ = 0;
};

}  // namespace mk2ninja
