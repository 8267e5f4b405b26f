// Finds the included files that Ninja's deps log can stand in for.
#include <fnmatch.h>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

namespace {

class DepfileAdopter {
 public:
  explicit DepfileAdopter(Lowering& lowering)
      : lowering_(lowering), database_(lowering.session.database) {
    for (const Makefile& makefile : database_.makefiles) includes_[makefile.name] = &makefile;
    for (const Depfile& depfile : database_.depfiles) contents_[depfile.path] = &depfile;
    for (const Stage& stage : lowering.session.runtime.observer.observations()) {
      for (const DirectoryFact& fact : stage.directories) {
        if (fact.for_include) wildcards_.emplace(fact.path, fact);
      }
    }
  }

  void run() {
    NameMap<Decision*> claims;
    for (Node* node : lowering_.survey.order) {
      Decision& decision = lowering_.decisions[*node];
      const Name depfile = decision.role == Role::native ? depfile_of(*node, decision) : Name();
      if (!depfile) continue;
      if (Decision* rival = claims.get(depfile)) {
        rival->depfile = {};
      } else {
        decision.depfile = depfile;
        claims[depfile] = &decision;
        // Make stops if a plain `include` finds nothing.
        const Makefile* include = includes_.get(depfile);
        if (include != nullptr && !include->optional && !is_globbed(depfile)) {
          lowering_.session.runtime.observer.exists(depfile.text());
        }
      }
    }
    for (Node* node : lowering_.survey.order) move_links_to_log(*node);
  }

 private:
  /// Plain headers are most of the graph, and no later pass needs them.
  void move_links_to_log(Node& node) {
    Decision& decision = lowering_.decisions[node];
    if (!decision.depfile) return;
    decision.logged.reserve(node.links.size());
    std::erase_if(node.links, [&](const Link& link) {
      if (!is_in_deps_log(decision, link)) return false;
      decision.logged.push_back(link.node->path);
      return !lowering_.survey.visits[*link.node].has_work;
    });
  }
  Name depfile_of(const Node& node, const Decision& decision) {
    if (decision.compiles.empty() || decision.foreseen.depends_on_depfiles || node.marks.phony ||
        !node.siblings.empty()) {
      return {};
    }
    for (const CompileCommand& compile : decision.compiles) {
      const Strings targets =
          compile.depfile_targets.empty() ? Strings{compile.output} : compile.depfile_targets;
      if (compile.depfile.empty() || !compile.directory.empty() ||
          has_unreadable_names(node, compile) || is_behind_link(compile.source) ||
          targets.size() != 1 || without_dot_slash(targets.front()) != node.name.text()) {
        continue;
      }
      const Name depfile(without_dot_slash(compile.depfile));
      if (is_included(depfile) && speaks_only_of(depfile, node.name) && !has_own_rule(depfile)) {
        return depfile;
      }
    }
    return {};
  }

  /// Ninja's reader of depfiles ends a name at these characters.
  bool has_unreadable_names(const Node& node, const CompileCommand& compile) {
    static constexpr ByteSet kUnreadable("'\"&*?;<>|^`");
    const auto is_odd_path = [](const std::string& word) {
      return (word.starts_with("-I") || !word.starts_with('-')) && !word.starts_with('`') &&
             kUnreadable.occurs_in(word);
    };
    const auto is_odd_link = [this](const Link& link) {
      std::optional<bool>& known = unreadable_[*link.node];
      return known ? *known : *(known = kUnreadable.occurs_in(link.node->path.text()));
    };
    return std::any_of(compile.arguments.begin(), compile.arguments.end(), is_odd_path) ||
           std::any_of(node.links.begin(), node.links.end(), is_odd_link);
  }

  /// Ninja would take `dir/../a.h` for `a.h`.
  bool is_behind_link(std::string_view source) {
    const Name directory(parent_directory(source));
    std::optional<bool>& known = behind_link_[directory];
    if (!known) {
      const std::string plain =
          absolute_path(lowering_.session.runtime.invocation.directory, directory.text());
      const auto above = real_path(directory.str() + "/..");
      known = above && above != real_path(std::string(parent_directory(plain)));
    }
    return known.value_or(false);
  }

  bool is_included(Name path) const {
    const Makefile* makefile = includes_.get(path);
    return makefile != nullptr ? makefile->is_depfile : is_globbed(path);
  }

  /// Whether a wildcard on an `include` line would find the file.
  bool is_globbed(Name path) const {
    const std::string file(file_part(path.text()));
    for (auto [each, end] = wildcards_.equal_range(Name(parent_directory(path.text())));
         each != end; ++each) {
      const DirectoryFact& fact = each->second;
      const auto matches = [&file](const std::string& wildcard) {
        return fnmatch(wildcard.c_str(), file.c_str(), FNM_PERIOD) == 0;
      };
      if (std::binary_search(fact.names.begin(), fact.names.end(), hash_bytes(file)) ||
          std::any_of(fact.wildcards.begin(), fact.wildcards.end(), matches)) {
        return true;
      }
    }
    return false;
  }

  bool speaks_only_of(Name path, Name target) const {
    const Depfile* depfile = contents_.get(path);
    return depfile == nullptr ||
           std::all_of(depfile->lines.begin(), depfile->lines.end(),
                       [target](const Depfile::Line& line) {
                         return line.targets.size() == 1 && line.targets.front() == target;
                       });
  }

  bool has_own_rule(Name path) const {
    const Node* node = lowering_.session.resolver.graph().find(path);
    return node != nullptr && !node->links.empty();
  }

  Lowering& lowering_;
  const Database& database_;
  NameMap<const Makefile*> includes_;
  NameMap<const Depfile*> contents_;
  NameMap<std::optional<bool>> behind_link_;
  NodeMap<std::optional<bool>> unreadable_;
  std::unordered_multimap<Name, DirectoryFact, NameHash> wildcards_;
};

}  // namespace

void adopt_depfiles(Lowering& lowering) { DepfileAdopter(lowering).run(); }

}  // namespace mk2ninja
