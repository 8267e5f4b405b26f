// Gives each name in the manifest to one target. Ninja simplifies paths, so two targets of make's
// may be one to it.
//
//     all: d/a d/./a
//     d/a: ; one                This target gets the name d/a.
//     d/./a: ; two              This one gets none, and the executor judges it after the first.
#pragma once

#include "mk2ninja/ninja/layout.h"
#include "roles.h"

namespace mk2ninja {

struct NameClaims {
  struct Claim {
    Name name;  ///< What a user types to get the target. None if no manifest can say that.
    const Node* same_file_as = nullptr;  ///< Another target that has a command for this file.
  };
  NodeMap<Claim> of_node;
  NameMap<const Node*> holders;  ///< By the name as Ninja simplifies it.
  Name manifest;

  const Claim& operator[](const Node& node) const { return of_node[node]; }
  /// Whether a manifest can hold this simplified name, and nothing has it yet.
  bool is_free(Name name) const;
};

/// Sources claim no name, since any number of them may share one.
NameClaims claim_names(const Survey& survey, const Roles& roles, const Layout& layout);

/// Gives a fallback edge to each target that is the same file as another, since only the executor
/// looks at the file again after the first recipe. A compile that has a depfile stays native.
Roles fall_back_for_shared_files(Roles roles, const Survey& survey, const NameClaims& claims,
                                 const NodeMap<Name>& depfiles);

}  // namespace mk2ninja
