#include "mk2ninja/make/snapshot/snapshot.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/secrets.h"
#include "stored_database.h"

namespace mk2ninja {
namespace {

/// The same call may be made in several environments, so it can have this many snapshots.
constexpr unsigned kSlots = 4;

}  // namespace

EnvironmentUse EnvironmentUse::of(const Database& database, const Environment& environment) {
  EnvironmentUse use{.all_names = database.modes.listed_variables};
  for (const Name name : database.variables.names()) {
    const GlobalVariables::Use kind = database.variables.use_of(name);
    if (kind == GlobalVariables::Use::none) continue;
    (kind == GlobalVariables::Use::value ? use.by_value : use.by_presence)
        .push_back(hash_bytes(name.text()));
  }
  // The origin of make's own SHELL depends on whether the environment has one.
  use.by_presence.push_back(hash_bytes("SHELL"));
  std::ranges::sort(use.by_value);
  std::ranges::sort(use.by_presence);
  use.digest = use.digest_of(environment);
  return use;
}

Hash EnvironmentUse::digest_of(const Environment& environment) const {
  Hash sum = 0;
  for (const auto& [name, value] : environment.entries()) {
    const Hash hash = hash_bytes(name);
    if (std::ranges::binary_search(by_value, hash)) {
      sum += hash_bytes(value, hash);
    } else if (all_names || std::ranges::binary_search(by_presence, hash)) {
      sum += hash;
    }
  }
  return sum;
}

void add_evaluation(RecordWriter& writer, const Database& database,
                    const Observations& observations, const EnvironmentUse& use) {
  writer.add_encoded("environment", use);
  writer.add_encoded("observations", observations);
  Encoder encoder;
  encode_database(encoder, database);
  writer.add("database", encoder);
}

EnvironmentUse stored_environment_use(const RecordReader& reader) {
  return reader.decoded<EnvironmentUse>("environment");
}

Observations stored_observations(const RecordReader& reader) {
  return reader.decoded<Observations>("observations");
}

void restore_database(const RecordReader& reader, const CheckResult& checked, Database& database) {
  Decoder decoder(reader.get("database"), database.arena);
  decode_database(decoder, database);
  if (checked.changed_depfiles.empty()) return;
  NameMap<const FileContent*> changed;
  for (const auto& [path, content] : checked.changed_depfiles) changed[path] = &content;
  DepfileWords words;
  for (Depfile& depfile : database.depfiles) {
    const FileContent* content = changed.get(depfile.path);
    if (content != nullptr && scan_depfile(content->text, words)) {
      depfile = database.make_depfile(depfile.path, depfile.order, words);
    }
  }
}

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
    DepfileWords words;
    const auto is_plain = [&words](std::string_view text) { return scan_depfile(text, words); };
    CheckResult result = check(observations, {effects, is_plain, evaluator.observer.disk()});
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
