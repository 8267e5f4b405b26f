#include "mk2ninja/facts/observation_check.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/make/syntax/depfile.h"
#include "mk2ninja/os/locale.h"
#include "mk2ninja/os/system.h"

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
    std::vector<Stamp> stamps(facts.size());
    for_each_in_parallel(facts.size(),
                         [&](std::size_t i) { stamps[i] = disk_.stamp(facts[i].path.c_str()); });
    for (std::size_t i = 0; i < facts.size(); ++i) {
      if ((stamps[i] != facts[i].stamp || facts[i].was_recent) &&
          !file_holds(facts[i], stamps[i])) {
        return false;
      }
    }
    return true;
  }

  bool file_holds(FileFact& fact, const Stamp& now) {
    if (now.exists() != fact.stamp.exists()) {
      return file_changed(fact.path.text(), now.exists() ? " is new" : " is gone");
    }
    if (fact.kind == FileFact::Kind::time) {
      return now.modified == fact.stamp.modified || file_changed(fact.path.text(), " has changed");
    }
    FileContent content = disk_.read(fact.path.c_str());
    const Hash hash = hash_bytes(content.text);
    const bool same = hash == fact.content && content.error == 0;
    const bool tolerated =
        rules_.tolerates_depfiles && fact.kind == FileFact::Kind::depfile && content.error == 0;
    if (!same && !(tolerated && scan_depfile(content.text, words_))) {
      return file_changed(fact.path.text(), " has changed");
    }
    fact = {fact.path, fact.kind, content.has_weak_stamp(disk_.now()), content.stamp, hash};
    result_.refreshed |= !fact.was_recent;
    if (!same) result_.changed_depfiles.emplace_back(fact.path, std::move(content));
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
      if (std::binary_search(found.begin(), found.end(), hash) &&
          !std::binary_search(fact.found.begin(), fact.found.end(), hash)) {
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
  DepfileWords words_;
};

}  // namespace

CheckResult check(Observations& observations, const CheckRules& rules) {
  return Checker(rules).run(observations);
}

}  // namespace mk2ninja
