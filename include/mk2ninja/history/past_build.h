// One build as a whole: the entries of its log, joined into a tree of makes and a graph of jobs.
#pragma once

#include <optional>

#include "mk2ninja/history/build_log.h"
#include "mk2ninja/history/edge_rule.h"

namespace mk2ninja {

struct PastBuild {
  /// A position among `jobs`, or among `makes`.
  using Index = std::uint32_t;

  /// Its `after` has positions in the whole build.
  struct Job : LoggedJob {
    Index make = 0;
    std::string path;              ///< The target, as seen from the top of the tree.
    std::vector<Index> sub_makes;  ///< In the order in which they began.

    /// Whether it has taken a job slot for work of its own.
    bool is_leaf() const { return has_run && sub_makes.empty() && !has_sub_make; }
  };

  struct Make {
    std::string directory;  ///< As seen from the top of the tree.
    std::string goals;
    std::optional<Index> parent;  ///< The job that has started it.
    std::vector<Index> jobs;
    /// From the start of its first job to the end of its last.
    Time started = 0;
    Time ended = 0;
    bool has_work = false;  ///< In it, or below it.
  };

  /// `tree` is the absolute directory of the top.
  PastBuild(BuildLog log, const std::string& tree);
  /// Adds what the edges of the manifest have waited for, and a job for `also` if it has none.
  void add_rules(const FindEdgeRule& rule_of, Name also = {});

  /// A name of one of the make's, as seen from the top of the tree.
  std::string path_of(Index make, std::string_view name) const;
  /// `file:line: target`
  std::string label_of(const Job& job) const;
  /// Whether `job` is `outer`, or has run in a make below it.
  bool is_inside(Index job, Index outer) const;
  Time duration() const { return makes.front().ended - makes.front().started; }
  /// The directories with work in them that the job's sub-makes enter.
  std::size_t count_directories(Index job) const;
  /// Such as `113 jobs in 12.3 s, on Thu Jan  1 00:00:00 1970`.
  std::string describe() const;

  std::string top;
  /// The first is the top: the make of `--run`, or Ninja with all of its edges.
  std::vector<Make> makes{1};
  std::vector<Job> jobs;
  int slots = 0;  ///< 0 if the number is not known, or was not limited.
  Time lead_of_wall_clock = 0;

 private:
  void add_direct_compiles(const BuildLog& log);
  void add_jobs(Index make, std::vector<LoggedJob> logged);
  void find_parents(const std::vector<const LoggedMake*>& logged);
};

/// Such as `12.3 s`, with more digits for less.
std::string describe_seconds(Time duration);

}  // namespace mk2ninja
