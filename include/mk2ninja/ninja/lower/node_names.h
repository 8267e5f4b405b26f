// The part of the planner that chooses the name by which edges refer to each target. That is its
// own wherever Ninja would treat it right.
//
//     a.o: a.c ; cc -c a.c      a.o and a.c
//     a|b: ; touch '$@'         A link in the state folder, since no manifest can spell the name.
//     .PHONY: run               An invented name that is no file, if run has commands.
#pragma once

#include "mk2ninja/ninja/lower/analysis.h"
#include "mk2ninja/ninja/lower/parts.h"

namespace mk2ninja {

class NodeNames {
 public:
  /// The links that the names need go into `parts`.
  NodeNames(const Analysis& analysis, const Layout& layout, Parts& parts)
      : analysis_(analysis), layout_(layout), parts_(parts) {}

  Name of(const Node& node) {
    Name& name = names_[node];
    return name ? name : name = choose(node);
  }
  /// A name in the state folder, for something that is no file.
  Name invent(std::string_view kind, std::string_view name) const;

 private:
  Name choose(const Node& node);
  Name name_of_source(const Node& node);

  const Analysis& analysis_;
  const Layout& layout_;
  Parts& parts_;
  NodeMap<Name> names_;
};

}  // namespace mk2ninja
