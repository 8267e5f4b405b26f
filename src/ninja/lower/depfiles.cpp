#include "depfiles.h"

namespace mk2ninja {

namespace {

/// The files that the makefiles include, or would find if they were there.
class Includes {
 public:
  Includes(const Database& database, const Observations& observations) {
    for (const Makefile& makefile : database.makefiles) named_.insert(makefile.name);
    for (const Stage& stage : observations) {
      for (const DirectoryFact& fact : stage.directories) questions_.emplace(fact.path, &fact);
    }
  }

  bool may_have(Name path) const {
    if (named_.contains(path)) return true;
    const auto [begin, end] = questions_.equal_range(Name(parent_directory(path.text())));
    return std::any_of(begin, end, [path](const auto& each) {
      return each.second->asks_for(file_part(path.text()));
    });
  }

 private:
  NameSet named_;
  std::unordered_multimap<Name, const DirectoryFact*, NameHash> questions_;
};

}  // namespace

NodeMap<Name> find_compiler_depfiles(const Survey& survey, const SpeculatedRecipes& recipes,
                                     const Roles& roles, const Database& database,
                                     const Observations& observations) {
  const Includes includes(database, observations);
  NodeMap<Name> depfiles;
  for (const Node* node : survey.order) {
    // After a compile Ninja notes all that the depfile says, even what closes a cycle.
    if (roles[*node].role != Role::native || node->marks.phony || !node->siblings.empty() ||
        survey[*node].lost_a_prerequisite) {
      continue;
    }
    for (const CompileCommand& compile : recipes[*node].compiles) {
      if (compile.depfile.empty() || !compile.directory.empty()) continue;
      const Name depfile(without_dot_slash(compile.depfile));
      if (includes.may_have(depfile)) depfiles[*node] = depfile;
    }
  }
  return depfiles;
}

}  // namespace mk2ninja
