// `--cache`: the general case of reuse, in which a command may change files. docs/cache.md has the
// rules. This is what the commands of one process share, and CachedCommand is one of them.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/pattern.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/reuse/cache/cache_folder.h"
#include "mk2ninja/reuse/cache/content_memo.h"
#include "mk2ninja/reuse/not_cacheable.h"

namespace mk2ninja {

/// As on the command line. An empty text stands for the default.
struct CacheOptions {
  bool is_on = false;
  std::string folder;
  std::string size;
  Strings trusted;
};

/// What the cache has done for one recipe.
struct CacheResult {
  int restored = 0;  ///< Commands, as is `missed`.
  int missed = 0;
  Time saved = 0;
  Time spent = 0;    ///< By the commands that it has missed.
  Time dearest = 0;  ///< The longest of those,
  NotCacheable why;  ///< and why that one ran.

  void add(const CacheResult& command);
};

/// The variables that take the options down to sub-makes all begin so.
inline constexpr std::string_view kCacheVariable = "MK2NINJA_CACHE";

class RecipeCache {
 public:
  /// Takes our variables out of `environment`: makefiles and snapshots must not depend on them.
  explicit RecipeCache(Environment& environment);

  /// Adds options, which count where no variable does. Throws if one of either is malformed.
  /// A relative folder starts from `directory`, by default the current one.
  void ask_for(const CacheOptions& options, std::string_view directory = {});
  bool is_wanted() const { return options_.is_on; }
  /// Opens the cache at the first call. Returns whether it can be used.
  bool is_usable(const std::string& state_folder);
  void pass_on(Launch& launch) const;

  /// Throws if nothing says where it is.
  CacheFolder folder() const;
  /// This one is there only while the cache is usable.
  const ContentMemo& memo() const { return *memo_; }
  const Strings& trust_expressions() const { return options_.trusted; }
  const RegexSet& trusted() const { return trusted_; }

  /// Only the first counts.
  void note_trouble(std::string_view text);
  const std::string& trouble() const { return trouble_; }

 private:
  const std::string& folder_path() const {
    return options_.folder.empty() ? default_folder_ : options_.folder;
  }

  CacheOptions options_;
  std::string switch_;  // The value of our variable.
  std::string default_folder_;
  std::uint64_t limit_ = 0;
  RegexSet trusted_;
  std::optional<bool> is_usable_;
  std::optional<ContentMemo> memo_;
  std::string trouble_;
};

}  // namespace mk2ninja
