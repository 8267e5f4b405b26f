#pragma once

#include "mk2ninja/ninja/ownership.h"
#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// The name under which Ninja knows each target. That is its own wherever Ninja would treat it
/// right.
class NodeNames {
 public:
  NodeNames(const Survey& survey, const NodeMap<Decision>& decisions,
            const NodeMap<Output>& outputs, const Layout& layout, Parts& parts);

  /// What the edges of its dependents refer to.
  Name of(const Node& node);
  /// What a user types to get it; none if that cannot be, or if it belongs to another target.
  Name public_name(const Node& node) const { return names_[node].outer; }
  /// Another target has an edge for the same file.
  const Node* twin_of(const Node& node) const { return names_[node].twin; }
  /// A name in the state folder, for something that is no file.
  Name invent(std::string_view kind, std::string_view name) const;

 private:
  struct Names {
    Name inner;
    Name outer;
    const Node* twin = nullptr;
  };
  void choose(const Node& node);
  Name name_of_source(const Node& node);
  bool can_name(Name simplified) const;

  const NodeMap<Decision>& decisions_;
  const NodeMap<Output>& outputs_;
  const Layout& layout_;
  Parts& parts_;
  NodeMap<Names> names_;
  NameMap<const Node*> owners_;  // By the name as Ninja simplifies it.
};

/// Ninja turns `dir/../x` into `x`, which is another file whenever `dir` is a link.
bool may_change_when_simplified(Name path);
/// Whether a manifest can hold this name.
bool is_spellable(std::string_view path);

}  // namespace mk2ninja
