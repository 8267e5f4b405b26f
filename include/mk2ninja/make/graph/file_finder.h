#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// Directory search: `vpath`, VPATH, GPATH and `-lNAME`.
class FileFinder {
 public:
  /// Call when reading is over.
  FileFinder(Evaluator& evaluator, const Graph& graph);

  struct Found {
    Name path;
    bool stays = false;    ///< It is in GPATH, so it is remade where it was found.
    std::size_t rank = 0;  ///< The position of its directory among all that are searched.
  };

  /// The first search directory in which the file exists or a makefile mentions it.
  std::optional<Found> search(std::string_view name);
  std::optional<Found> search_library(std::string_view name);
  /// The name may also be that of a member of an archive.
  bool exists(std::string_view name);
  const std::vector<SearchPath>& paths() const { return paths_; }

 private:
  Evaluator& evaluator_;
  const Graph& graph_;
  std::vector<SearchPath> paths_;
  Strings generated_paths_;
};

}  // namespace mk2ninja
