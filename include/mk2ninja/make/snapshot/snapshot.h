// One evaluation in a record file: what it depended on, and the database that it gave.
#pragma once

#include <string>

#include "mk2ninja/facts/observation_check.h"
#include "mk2ninja/make/eval/database.h"
#include "mk2ninja/make/snapshot/record_file.h"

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
};

void add_evaluation(RecordWriter& writer, const Database& database,
                    const Observations& observations, const EnvironmentUse& use);
EnvironmentUse stored_environment_use(const RecordReader& reader);
Observations stored_observations(const RecordReader& reader);
/// Fills an empty database, with the depfiles that `checked` found changed in place of the old.
void restore_database(const RecordReader& reader, const CheckResult& checked, Database& database);

}  // namespace mk2ninja
