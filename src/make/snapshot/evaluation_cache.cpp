#include "mk2ninja/make/snapshot/evaluation_cache.h"

#include "mk2ninja/facts/cache_folder.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

namespace {

/// The same call may be made in several environments, so it can have this many snapshots.
constexpr unsigned kSlots = 4;

}  // namespace

EvaluationCache::EvaluationCache(std::string folder, std::string_view call)
    : folder_(std::move(folder)),
      key_(hash_bytes(call)),
      identity_(hash_bytes(call, program_identity())) {}

std::string EvaluationCache::path_of(unsigned slot) const {
  return concat(folder_, "/", to_hex(key_), "-", std::to_string(slot));
}

bool EvaluationCache::restore(Evaluator& evaluator, Effects& effects) {
  for (unsigned slot = 0; slot < kSlots; ++slot) {
    const StoredFile file(path_of(slot));
    std::optional<RecordReader> reader;
    EnvironmentUse use;
    Observations observations;
    slot_ = slot;
    try {
      use = stored_environment_use(reader.emplace(file.bytes(), identity_));
      if (use.digest != use.digest_of(evaluator.environment)) continue;
      reader->verify();
      observations = stored_observations(*reader);
    } catch (const Damaged&) {
      return false;
    }
    CheckResult result =
        check(observations,
              {.effects = effects, .tolerates_depfiles = true, .disk = evaluator.observer.disk()});
    evaluator.observer.disk_changes();
    if (!result.holds()) {
      evaluator.observer.set_replay(std::move(result.replay));
      return false;
    }
    restore_database(*reader, result, evaluator.database);
    if (result.refreshed) store(evaluator, observations);
    evaluator.observer.add_to_history(std::move(observations));
    return true;
  }
  slot_.reset();
  return false;
}

void EvaluationCache::store(const Evaluator& evaluator, const Observations& observations) {
  const EnvironmentUse use = EnvironmentUse::of(evaluator.database, evaluator.environment);
  RecordWriter writer;
  add_evaluation(writer, evaluator.database, observations, use);
  const std::string path = path_of(slot_.value_or(static_cast<unsigned>(use.digest % kSlots)));
  store_in_cache(path, writer.finish(identity_));
}

}  // namespace mk2ninja
