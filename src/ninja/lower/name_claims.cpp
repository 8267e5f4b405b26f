#include "name_claims.h"

namespace mk2ninja {

namespace {

void claim_name(const Node& node, const Roles& roles, NameClaims& claims) {
  // A file that the executor remakes is written under its own name, wherever it was found.
  const Role role = roles[node].role;
  const Name name =
      simplified(role == Role::made_on_the_way || role == Role::fallback ? node.name : node.path);
  if (claims.is_free(name)) {
    claims.of_node[node].name = name;
    claims.holders[name] = &node;
  } else if (const Node* holder = claims.holders.get(name);
             holder && roles[*holder].has_command()) {
    claims.of_node[node].same_file_as = holder;
  }
}

}  // namespace

bool NameClaims::is_free(Name name) const {
  return holders.get(name) == nullptr && is_spellable(name.text()) && name != manifest;
}

NameClaims claim_names(const Survey& survey, const Roles& roles, const Layout& layout) {
  NameClaims claims{.manifest = Name(layout.manifest())};
  // Targets whose names are simple already have the first claim.
  for (const bool is_simple : {true, false}) {
    for (const Node* node : survey.order) {
      if (roles[*node].role != Role::source && !node->is_double_colon_rule() &&
          is_simplified(node->path.text()) == is_simple) {
        claim_name(*node, roles, claims);
      }
    }
  }
  return claims;
}

Roles fall_back_for_shared_files(Roles roles, const Survey& survey, const NameClaims& claims,
                                 const NodeMap<Name>& depfiles) {
  for (const Node* node : survey.order) {
    const Node* other = claims[*node].same_file_as;
    if (other == nullptr || roles[*node].role != Role::native || depfiles[*node]) continue;
    Decision& decision = roles.decisions[*node];
    decision.role = Role::fallback;
    decision.reason = {FallbackReason::Kind::same_file_as, node->name, other->name};
  }
  return roles;
}

}  // namespace mk2ninja
