#include "mk2ninja/make/graph/file_finder.h"

#include "mk2ninja/base/version.h"
#include "mk2ninja/make/eval/file_names.h"

namespace mk2ninja {

FileFinder::FileFinder(Evaluator& evaluator, const Graph& graph)
    : evaluator_(evaluator),
      graph_(graph),
      paths_(evaluator.database.search_paths),
      generated_paths_(split_search_path(evaluator.value_of(Name("GPATH")))) {
  Strings general = split_search_path(evaluator.value_of(Name("VPATH")));
  if (!general.empty()) paths_.push_back({Pattern("%"), std::move(general)});
}

std::optional<FileFinder::Found> FileFinder::search(std::string_view name) {
  if (paths_.empty() || name.starts_with('/')) return std::nullopt;
  const bool is_target = graph_.marks(Name::find(name)).target;
  std::size_t rank = 0;
  for (const SearchPath& path : paths_) {
    if (!path.pattern.matches(name)) {
      rank += path.directories.size();
      continue;
    }
    for (const std::string& directory : path.directories) {
      const std::string candidate = join_path(directory, name);
      // A target is found only in another target, not in any name that is mentioned.
      const Marks marks = graph_.marks(Name::find(without_dot_slash(candidate)));
      const bool promised = is_target ? marks.target : marks.mentioned;
      ++rank;
      if (promised || evaluator_.observer.exists(candidate)) {
        return Found{Name(candidate), has(generated_paths_, directory), rank};
      }
    }
  }
  return std::nullopt;
}

std::optional<FileFinder::Found> FileFinder::search_library(std::string_view name) {
  const std::string multiarch = replace_all(host_triplet(), "-pc-", "-");
  const std::string system_directories[] = {"/lib", "/usr/lib", "/usr/lib/" + multiarch,
                                            "/usr/local/lib"};
  constexpr std::size_t kAfterAllSearchPaths = 1'000'000;
  std::optional<Found> best;
  const auto offer = [&best](const Found& found) {
    if (!best || found.rank < best->rank) best = found;
  };
  const std::string patterns = evaluator_.value_of(Name(".LIBPATTERNS"));
  for (const std::string_view word : Words(patterns)) {
    const Pattern pattern(word);
    if (!pattern.has_percent()) {
      evaluator_.warn({}, concat(".LIBPATTERNS element '", word, "' is not a pattern"));
      continue;
    }
    const std::string file = pattern.with_stem(name.substr(2));
    if (evaluator_.observer.exists(file)) return Found{Name(file)};
    if (const auto found = search(file)) offer(*found);
    std::size_t rank = kAfterAllSearchPaths;
    for (const std::string& directory : system_directories) {
      const std::string path = join_path(directory, file);
      if (++rank; (!best || rank < best->rank) && evaluator_.observer.exists(path)) {
        offer({Name(path), false, rank});
      }
    }
  }
  return best;
}

bool FileFinder::exists(std::string_view name) {
  const auto member = as_archive_member(name);
  return member ? evaluator_.observer.has_member(*member) : evaluator_.observer.exists(name);
}

}  // namespace mk2ninja
