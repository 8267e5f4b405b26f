// The manifest before it is written: edges, and the files that they need beside it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/emit/deps_log.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {

/// The scripts and symbolic links that a manifest needs beside it.
class Parts {
 public:
  explicit Parts(const Layout& layout);
  /// These two return the path of the new part. `mark` tells apart two links to one file.
  std::string script(std::string text);
  std::string link_to(std::string_view path, std::string_view mark = "@");
  /// A link in the same folder that Ninja deletes once it has read the file, and that then stays
  /// gone.
  void link_once(const std::string& link, std::string_view path);

  // By their paths.
  std::map<std::string, std::string> scripts;
  std::map<std::string, std::string> links;
  std::map<std::string, std::string> single_use_links;

 private:
  std::string seen_from_folder(std::string_view path) const;

  std::string folder_;
  std::string tree_;  // Empty unless the links must be absolute.
};

struct Edge {
  enum class Pool : std::uint8_t { any, limited, console };

  std::vector<Name> outputs;
  std::vector<Name> inputs;
  std::vector<Name> order_only;
  std::string command;  ///< Empty for a phony edge.
  Location place;       ///< If set, a comment at the end of the command gives it.
  RecipeKind kind = RecipeKind::other;
  Name shown;      ///< In the description, if that is not the first output.
  Name goal_file;  ///< The file that this edge hands to the executor as a goal.
  Pool pool = Pool::any;
  bool restat = false;
  /// If set, the command is only this call to the executor.
  std::optional<EdgeCall::Kind> call;
  bool is_logged = false;  ///< The deps log has more of its inputs.
  /// If so, the number of the depfile's copy, which Ninja reads after the command.
  std::string copy_number;

  bool is_phony() const { return command.empty(); }
  void call_executor(const EdgeCall& what) {
    command = what.format();
    call = what.kind;
  }
};

/// A fallback edge's piece of the graph.
struct PlannedJob {
  std::string key;
  std::vector<Node*> members;
  std::size_t goals = 1;  ///< So many of the first members are asked for.
  Name change_stamp;      ///< For `--track-commands`: one more prerequisite of the first.
};

struct Plan {
  explicit Plan(const Layout& layout) : parts(layout) {}

  std::vector<Edge> edges;
  std::vector<Name> defaults;
  std::vector<PlannedJob> jobs;
  std::vector<LoggedEdge> logged;
  std::vector<ChangedCommand> changed_commands;
  /// The plan is right only while each of these files stays there, or stays missing.
  std::vector<Name> watched_files;
  /// How many edges of the limited pool may run at once. With 0 there is no such pool.
  int job_limit = 0;
  Parts parts;
  std::string prologue;  ///< The script that every native command sources.
  RecipeTable recipes;
};

}  // namespace mk2ninja
