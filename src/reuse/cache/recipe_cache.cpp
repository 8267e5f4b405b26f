#include "mk2ninja/reuse/cache/recipe_cache.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kFolderVariable = "MK2NINJA_CACHE_DIR";
constexpr std::string_view kSizeVariable = "MK2NINJA_CACHE_SIZE";
constexpr std::string_view kTrustVariable = "MK2NINJA_CACHE_TRUST";
constexpr std::string_view kDefaultSize = "5G";

std::string default_cache_folder(const Environment& environment) {
  const std::string caches = environment.user_folder("XDG_CACHE_HOME", ".cache");
  return caches.empty() ? "" : join_path(caches, "mk2ninja");
}

}  // namespace

void CacheResult::add(const CacheResult& command) {
  restored += command.restored;
  missed += command.missed;
  saved += command.saved;
  spent += command.spent;
  if (command.missed == 0 || command.spent < dearest) return;
  dearest = command.spent;
  why = command.why;
}

RecipeCache::RecipeCache(Environment& environment)
    : default_folder_(default_cache_folder(environment)) {
  const auto take = [&environment](std::string_view name) {
    std::string value(environment.get(name));
    environment.unset(name);
    return value;
  };
  switch_ = take(kCacheVariable);
  options_ = {switch_ == "on", take(kFolderVariable), take(kSizeVariable)};
  const std::string trusted = take(kTrustVariable);
  for (const std::string_view line : split(trusted)) options_.trusted.emplace_back(line);
}

void RecipeCache::ask_for(const CacheOptions& options, std::string_view directory) {
  if (!is_one_of(switch_, {"", "on", "off"})) {
    throw Error(concat(kCacheVariable, " is '", switch_, "'; it must be on or off"));
  }
  options_.is_on |= options.is_on && switch_.empty();
  if (options_.folder.empty() && !options.folder.empty()) {
    options_.folder = join_path(directory, options.folder);
  }
  if (!options_.folder.empty()) {
    options_.folder = absolute_path(current_directory(), options_.folder);
  }
  const std::string_view source = options_.size.empty() ? "--cache-size" : kSizeVariable;
  if (options_.size.empty()) options_.size = options.size;
  const auto limit = parse_size(options_.size.empty() ? kDefaultSize : options_.size);
  if (!limit) throw Error(concat(source, ": '", options_.size, "' is no size such as 500M or 5G"));
  limit_ = *limit;
  append(options_.trusted, options.trusted);
  sort_and_drop_repeats(options_.trusted);
  trusted_ = {options_.trusted, "--cache-trust"};
}

CacheFolder RecipeCache::folder() const {
  if (folder_path().empty()) throw Error("neither XDG_CACHE_HOME nor HOME says where the cache is");
  return {folder_path(), limit_};
}

bool RecipeCache::is_usable(const std::string& state_folder) {
  if (!is_wanted() || is_usable_) return is_usable_.value_or(false);
  try {
    folder().open();
    memo_.emplace(join_path(state_folder, "digests"));
    is_usable_ = true;
  } catch (const Error& error) {
    note_trouble(concat("it is not used, since ", error.what()));
    is_usable_ = false;
  }
  return is_usable_.value_or(false);
}

// A makefile can export a value of its own, which then stays.
void RecipeCache::pass_on(Launch& launch) const {
  launch.export_by_default(kCacheVariable, is_wanted() ? "on" : switch_);
  if (!is_wanted()) return;
  launch.export_by_default(kFolderVariable, folder_path());
  launch.export_by_default(kSizeVariable, options_.size);
  launch.export_by_default(kTrustVariable, join(options_.trusted, "\n"));
}

void RecipeCache::note_trouble(std::string_view text) {
  if (trouble_.empty()) trouble_ = text;
}

}  // namespace mk2ninja
