// The manifest before it is written: edges, and the files that they need beside it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "mk2ninja/ninja/decisions.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

struct Edge {
  enum class Pool : std::uint8_t { any, serial, console };

  std::vector<Name> outputs;
  std::vector<Name> inputs;
  std::vector<Name> order_only;
  std::string command;  ///< Empty for a phony edge.
  std::string_view label;
  Name shown;      ///< In the description, if that is not the first output.
  Name goal_file;  ///< The file that this edge hands to the executor as a goal.
  Pool pool = Pool::any;
  bool restat = false;
  bool calls_executor = false;  ///< The command is only the arguments.
  bool has_depfile = false;
};

/// Scripts and symbolic links, each named by what it holds.
class Parts {
 public:
  explicit Parts(const Layout& layout) : folder_(layout.parts()) {}
  std::string script(std::string text);
  std::string link_to(std::string_view path);
  /// An empty file that is older than any other.
  const std::string& old_file() {
    return old_files_.emplace_back(concat(folder_, "/old-", std::to_string(old_files_.size())));
  }

  const std::map<std::string, std::string>& scripts() const { return scripts_; }
  const Strings& old_files() const { return old_files_; }
  const std::map<std::string, std::string>& links() const { return links_; }

 private:
  std::string folder_;
  Strings old_files_;
  std::map<std::string, std::string> scripts_;
  std::map<std::string, std::string> links_;
};

/// A fallback edge's piece of the graph.
struct PlannedJob {
  std::string key;
  std::vector<Node*> members;
  std::size_t goals = 1;
};

struct Plan {
  explicit Plan(const Layout& layout) : parts(layout) {}

  std::vector<Edge> edges;
  std::vector<Name> defaults;
  /// Files that the default goals end in. The edge that settles the tree comes after them.
  std::vector<Name> final_files;
  std::vector<PlannedJob> jobs;
  std::vector<std::pair<Name, const Node*>> logged;  ///< Outputs in the deps log, and their nodes.
  Parts parts;
};

/// Ninja deletes a depfile once it has read it, and make still needs the original. So Ninja gets a
/// second name for it: the output's, with this added.
inline constexpr std::string_view kPrivateDepfileSuffix = ".mk2ninja.d";

class CommandHistory;
Plan plan_edges(Lowering& lowering, const Layout& layout, const Settings& settings,
                CommandHistory& history);

}  // namespace mk2ninja
