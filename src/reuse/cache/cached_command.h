#pragma once

#include "cache_trace.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// One command on its way through the cache: it is looked up, and then restored, or run and stored.
class CachedCommand {
 public:
  /// Looks it up. The cache must be usable.
  CachedCommand(Reuse& reuse, const Launch& launch);

  /// Returns whether the command need not run. Its files are then in place, and its output printed.
  /// With `only_to_change`, it is left to run if its files are as it would leave them.
  bool restore(bool only_to_change);
  /// Call if it runs. Returns null if it is not worth a trace.
  CacheTrace* begin_trace();
  /// Call when it has run, with the record of its trace if there was one. Returns how it differs
  /// from an entry that was found for it, if it does.
  std::string finish(const Record* run, const ExitStatus& status, Time duration);

  const CacheResult& result() const { return result_; }

 private:
  void look_up();
  template <typename T>
  std::optional<T> load(const Digest& name);
  void store(const Record& run, std::string& difference);
  void save_index();
  /// Returns whether it could.
  bool put(const Digest& name, std::string_view bytes);

  Reuse& reuse_;
  RecipeCache& cache_;
  CacheFolder folder_;
  CommandContext context_;
  Strings words_for_tree_{"PWD", "pwd", "~+"};
  CommandIndex index_;
  std::optional<CacheEntry> entry_;
  Digest entry_name_;
  std::optional<CacheTrace> trace_;
  CacheResult result_{.why = {MissReason::first_run}};
};

}  // namespace mk2ninja
