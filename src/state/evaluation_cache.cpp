#include "mk2ninja/state/evaluation_cache.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// The same call may be made in several environments.
constexpr unsigned kSlots = 4;
constexpr std::size_t kMostFiles = 20'000;
constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;
/// One new snapshot in so many pays for a look at the whole folder.
constexpr Hash kPruneEvery = 64;

}  // namespace

EvaluationCache::EvaluationCache(std::string folder, std::string_view call)
    : folder_(std::move(folder)),
      key_(hash_bytes(call)),
      identity_(hash_bytes(call, program_identity())) {}

std::string EvaluationCache::path_of(unsigned slot) const {
  return concat(folder_, "/", to_hex(key_), "-", std::to_string(slot));
}

bool EvaluationCache::restore(Evaluator& evaluator, Effects& effects,
                              const RegexSet& stable_shells) {
  for (unsigned slot = 0; slot < kSlots; ++slot) {
    const MappedFile file(path_of(slot));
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
    CheckResult result = check(observations, {effects, &stable_shells, true});
    evaluator.observer.disk_changes();
    if (!result.holds()) {
      evaluator.observer.set_replay(std::move(result.replay));
      return false;
    }
    restore_database(*reader, result, evaluator.database);
    if (result.refreshed) store(evaluator, observations);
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
  try {
    make_directory(folder_);
    if (key_ % kPruneEvery == 0 && !entry_exists(path)) remove_oldest();
    replace_file(path, writer.finish(identity_), Access::owner_only);
  } catch (const Error&) {
    // The build goes on without a snapshot.
  }
}

void EvaluationCache::remove_oldest() const {
  std::vector<std::pair<Stamp, std::string>> files;
  const Listing listing(folder_.c_str());
  for (const Listing::Entry& entry : listing.entries()) {
    std::string path = join_path(folder_, entry.name);
    const Stamp stamp = stamp_of(path);
    files.emplace_back(stamp, std::move(path));
  }
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return a.first.modified > b.first.modified; });
  constexpr Time kLongestKept = Time{30} * 24 * 3600 * kSecond;
  std::uint64_t bytes = 0;
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto& [stamp, path] = files[i];
    bytes += stamp.size;
    if (i >= kMostFiles || bytes > kMostBytes || stamp.modified < file_clock() - kLongestKept) {
      remove_file(path);
    }
  }
}

void EvaluationCache::clear(const std::string& folder) {
  const Listing listing(folder.c_str());
  for (const Listing::Entry& entry : listing.entries()) remove_file(join_path(folder, entry.name));
}

}  // namespace mk2ninja
