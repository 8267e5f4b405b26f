// Snapshots. Each is one evaluation in a record file: what it depended on, and the database that it
// gave.
#pragma once

#include <string>

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/make/eval/database.h"
#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// Which environment variables an evaluation used, and a digest of what it found. It holds no
/// value.
struct EnvironmentUse {
  std::vector<Hash> by_value;  ///< Hashes of names, sorted.
  std::vector<Hash> by_presence;
  bool all_names = false;
  Hash digest = 0;

  static EnvironmentUse of(const Database& database, const Environment& environment);
  Hash digest_of(const Environment& environment) const;
  auto fields() { return std::tie(by_value, by_presence, all_names, digest); }
};

void add_evaluation(RecordWriter& writer, const Database& database,
                    const Observations& observations, const EnvironmentUse& use);
EnvironmentUse stored_environment_use(const RecordReader& reader);
Observations stored_observations(const RecordReader& reader);
/// Fills an empty database, with the depfiles that `checked` found changed in place of the old.
void restore_database(const RecordReader& reader, const CheckResult& checked, Database& database);

/// The snapshots of one make call, in a folder that all sub-makes of a tree share.
///
/// Files are replaced whole and carry checksums, so two processes cannot spoil one. Trouble with
/// the folder only costs time.
class EvaluationCache {
 public:
  /// `call` is everything apart from the environment that tells this call from others.
  EvaluationCache(std::string folder, std::string_view call);

  /// Fills the evaluator's empty database if a snapshot still holds. Otherwise leaves the results
  /// of the effects that the check carried out with the observer, and returns false.
  bool restore(Evaluator& evaluator, Effects& effects);
  void store(const Evaluator& evaluator, const Observations& observations);

 private:
  std::string path_of(unsigned slot) const;

  std::string folder_;
  Hash key_;
  Hash identity_;
  std::optional<unsigned> slot_;  // The one that `store` should write.
};

}  // namespace mk2ninja
