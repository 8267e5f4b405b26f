#pragma once

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// The name under which Ninja knows each target. That is its own wherever Ninja would treat it
/// right.
class NodeNames {
 public:
  NodeNames(Lowering& lowering, const Layout& layout, Parts& parts);

  /// What the edges of its dependents refer to.
  Name of(const Node& node) { return names_[node].inner; }
  /// What a user types to get it; none if that cannot be, or if it belongs to another target.
  Name public_name(const Node& node) { return names_[node].outer; }
  /// Another target has an edge for the same file.
  const Node* twin_of(const Node& node) { return names_[node].twin; }
  /// A name in the state folder, for something that is no file.
  Name invent(std::string_view kind, std::string_view name) const;

 private:
  struct Names {
    Name inner;
    Name outer;
    const Node* twin = nullptr;
  };
  void choose(const Node& node);
  bool needs_link(const Node& node);
  bool must_make_own_directory(const Node& node);

  Lowering& lowering_;
  const Layout& layout_;
  Parts& parts_;
  NodeMap<Names> names_;
  NameMap<const Node*> owners_;  // By the name as Ninja simplifies it.
};

}  // namespace mk2ninja
