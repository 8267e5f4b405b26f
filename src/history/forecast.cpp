#include "mk2ninja/history/forecast.h"

#include "mk2ninja/history/past_build.h"

namespace mk2ninja {

void Forecast::job_started(Hash signature, Time now) {
  if (signature == 0 || !history_.is_on()) return;
  if (started_.empty()) last_end_ = now;
  started_.push_back(signature);
  if (signatures_.contains(signature) && started_.size() <= signatures_.size()) return;
  if (!logs_) {
    logs_ = history_.earlier_logs();
    std::ranges::reverse(*logs_);
  }
  const auto has_run = [this](Hash each) { return signatures_.contains(each); };
  do {
    signatures_.clear();
    if (logs_->empty()) return;
    take_next_build();
  } while (started_.size() > signatures_.size() || !std::ranges::all_of(started_, has_run));
}

void Forecast::take_next_build() {
  BuildLog log = BuildLog::parse(MappedFile(logs_->back()).bytes());
  logs_->pop_back();
  const PastBuild build(std::move(log), history_.directory());
  // It does not show how many jobs there would have been.
  if (std::ranges::any_of(build.jobs, &LoggedJob::has_failed)) return;

  const auto first = std::ranges::find(build.jobs, started_.front(), &LoggedJob::signature);
  if (first == build.jobs.end()) return;
  // Under Ninja each edge has a status line of its own.
  const auto edge_above = [&build](const PastBuild::Job* job) {
    while (const auto parent = build.makes[job->make].parent) job = &build.jobs[*parent];
    return job->is_edge ? job : nullptr;
  };
  const PastBuild::Job* own_edge = edge_above(&*first);
  Time start = first->started;
  moments_.clear();
  for (const PastBuild::Job& job : build.jobs) {
    const bool is_heard_of =
        scope_ == Scope::own_jobs ? job.make == first->make : edge_above(&job) == own_edge;
    if (job.signature == 0 || job.has_sub_make || job.processes.empty() || !is_heard_of) continue;
    signatures_.insert(job.signature);
    moments_.push_back(job.ended);
    start = std::min(start, job.started);
  }
  moments_.push_back(start);
  std::ranges::sort(moments_);
}

void Forecast::job_ended(Hash signature, Time now) {
  if (signature == 0) return;
  ++ended_;
  last_end_ = now;
}

std::optional<std::size_t> Forecast::jobs_to_start() const {
  return signatures_.empty() ? std::nullopt : std::optional(signatures_.size() - started_.size());
}

std::optional<std::size_t> Forecast::jobs_to_end() const {
  if (signatures_.empty() || ended_ > signatures_.size()) return std::nullopt;
  return signatures_.size() - ended_;
}

std::optional<Time> Forecast::time_left(Time now) const {
  if (jobs_to_end().value_or(0) == 0) return std::nullopt;
  // It counts down until the next job should have ended.
  const Time passed = std::min(now - last_end_, moments_[ended_ + 1] - moments_[ended_]);
  return moments_.back() - moments_[ended_] - passed;
}

}  // namespace mk2ninja
