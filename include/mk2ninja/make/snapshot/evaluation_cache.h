#pragma once

#include <string>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/snapshot/snapshot.h"

namespace mk2ninja {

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
