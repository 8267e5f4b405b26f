#include "mk2ninja/facts/observations.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {
namespace {

class Checker {
 public:
  explicit Checker(const CheckRules& rules) : rules_(rules) {}

  CheckResult run(Observations& observations) {
    for (Stage& stage : observations) {
      if (!files_hold(stage.files) || !locale_holds(stage.locale) ||
          !directories_hold(stage.directories) || !real_paths_hold(stage.real_paths) ||
          !effect_holds(stage.effect)) {
        break;
      }
    }
    return std::move(result_);
  }

 private:
  bool changed(std::string what) {
    result_.change = std::move(what);
    return false;
  }

  bool file_changed(std::string_view path, std::string_view how) {
    result_.changed_file = hash_bytes(file_part(path));
    return changed(concat(path, how));
  }

  bool files_hold(std::vector<FileFact>& facts) {
    const std::vector<FileState> states = states_of(facts, disk_);
    for (std::size_t i = 0; i < facts.size(); ++i) {
      if (!file_holds(facts[i], states[i])) return false;
    }
    return true;
  }

  bool file_holds(FileFact& fact, const FileState& now) {
    if (!fact.has_same_kind(now)) {
      return file_changed(fact.path, now.exists() ? " is new" : " is gone");
    }
    auto [holds, read] = fact.compare(now, disk_);
    if (!holds) {
      const bool is_tolerated = fact.is_depfile && read && read->error == 0 &&
                                rules_.is_plain_depfile && rules_.is_plain_depfile(read->text);
      if (!is_tolerated) return file_changed(fact.path, " has changed");
      result_.changed_depfiles.emplace_back(Name(fact.path), std::move(*read));
    }
    result_.refreshed |= read && !fact.was_recent;
    fact.state = now;
    return true;
  }

  bool locale_holds(const std::string& locale) {
    return locale.empty() || locale == locale_name() || changed("the locale has changed");
  }

  bool directories_hold(std::vector<DirectoryFact>& facts) {
    for (DirectoryFact& fact : facts) {
      if (!fact.was_recent && disk_.stamp(fact.path.c_str()) == fact.stamp) continue;
      const Listing& listing = directories_.list(fact.path);
      if (const std::vector<Hash> found = fact.answer(listing); found != fact.found) {
        return directory_changed(fact, listing, found);
      }
      if (!listing.was_recent()) {
        (fact.stamp == listing.stamp() ? result_.refreshed : result_.refreshed_busy_directory) =
            true;
      }
      fact.stamp = listing.stamp();
      fact.was_recent = listing.was_recent();
    }
    return true;
  }

  bool directory_changed(const DirectoryFact& fact, const Listing& listing,
                         const std::vector<Hash>& found) {
    for (const Listing::Entry& entry : listing.entries()) {
      const Hash hash = DirectoryFact::key_of(entry);
      if (std::ranges::binary_search(found, hash) &&
          !std::ranges::binary_search(fact.found, hash)) {
        return file_changed(without_dot_slash(join_path(fact.path.text(), entry.name)), " is new");
      }
    }
    const auto gone =
        std::mismatch(fact.found.begin(), fact.found.end(), found.begin(), found.end());
    if (gone.first != fact.found.end()) result_.changed_file = *gone.first;
    return changed(concat("a file is gone from ", fact.path.text(), "/"));
  }

  bool real_paths_hold(const std::vector<RealPathFact>& facts) {
    for (const RealPathFact& fact : facts) {
      if (disk_.real_path(fact.path).value_or("") != fact.result) {
        return changed(concat(fact.path, " leads elsewhere"));
      }
    }
    return true;
  }

  bool effect_holds(const Effect& before) {
    if (before.kind == Effect::Kind::none) return true;
    Effect& now = result_.replay.done.emplace_back(before);
    rules_.effects.perform(now);
    if (!now.is_message()) directories_.expire();
    if (now.output == before.output && now.status == before.status) return true;
    return changed(concat("the $(", now.kind == Effect::Kind::shell ? "shell" : "file", ") call",
                          now.location ? " at " + now.location.str() : "", " has another result"));
  }

  const CheckRules& rules_;
  const Disk& disk_ = rules_.disk;
  CheckResult result_;
  DirectoryCache directories_{disk_};
};

}  // namespace

bool DirectoryFact::asks_for(std::string_view name) const {
  if (std::ranges::binary_search(names, hash_bytes(name))) return true;
  const auto matches_name = [name](const std::string& wildcard) {
    return matches_wildcard(wildcard, name);
  };
  return std::ranges::any_of(wildcards, matches_name) && !is_own_entry(path.text(), name);
}

std::vector<Hash> DirectoryFact::answer(const Listing& listing) const {
  std::vector<Hash> hashes;
  for (const Listing::Entry& entry : listing.entries()) {
    if (asks_for(entry.name)) hashes.push_back(key_of(entry));
  }
  std::ranges::sort(hashes);
  return hashes;
}

bool Effect::same_request(const Effect& other) const {
  return kind == other.kind && subject == other.subject && text == other.text &&
         arguments == other.arguments;
}

void transfer(Encoder& encoder, EnvironmentChanges& changes) {
  encoder.count(changes.size());
  for (const auto& [name, value] : changes) {
    // A name is stored once, and each `$(shell)` call of a makefile has much the same variables.
    encoder.name(Name(name));
    encode(encoder, value.has_value());
    if (value) encoder.name(Name(*value));
  }
}

void transfer(Decoder& decoder, EnvironmentChanges& changes) {
  for (std::size_t left = decoder.count(); left > 0; --left) {
    std::optional<std::string>& value = changes[decode<Name>(decoder).str()];
    if (decode<bool>(decoder)) value = decode<Name>(decoder).str();
  }
}

template <typename Codec>
void transfer_stage(Codec& codec, Stage& stage) {
  Effect& effect = stage.effect;
  transfer_all(codec, stage.files, stage.directories, stage.real_paths, stage.locale);
  transfer_enum(codec, effect.kind, Effect::Kind::warn);
  transfer_all(codec, effect.location, effect.subject, effect.text, effect.arguments,
               effect.environment, effect.output, effect.status);
  if (effect.kind == Effect::Kind::shell && effect.arguments.empty()) throw Damaged();
}

void transfer(Encoder& encoder, Stage& stage) { transfer_stage(encoder, stage); }
void transfer(Decoder& decoder, Stage& stage) { transfer_stage(decoder, stage); }

CheckResult check(Observations& observations, const CheckRules& rules) {
  return Checker(rules).run(observations);
}

}  // namespace mk2ninja
