// `--ordered`: the waits that a makefile relies on when it was only ever run serially.
//
//     all: dirs config.stamp a.o b.o     becomes     all: dirs .WAIT config.stamp .WAIT a.o b.o
#pragma once

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// A phony prerequisite waits for those on its left, and those on its right wait for it.
///
/// Compiles are also kept apart from the other recipes that come before or after them, since any
/// of those may write a header that no rule names, or only a depfile does.
class ImpliedOrder {
 public:
  explicit ImpliedOrder(const Database& database) : database_(database) {}
  void add_waits(Node& node);

 private:
  /// The kinds of work at or below a prerequisite, as far as the explicit rules show them.
  struct Work {
    bool compiles = false;
    bool other_recipes = false;  ///< A recipe that only combines objects does not count.
  };
  struct Known {
    Name first_parent;
    Work work;
  };
  Work work_of(Name name, Name parent);
  Work explore(Name name);
  bool may_have_recipe(Name name) const;

  const Database& database_;
  NameMap<Known> known_;
  std::size_t depth_ = 0;
};

}  // namespace mk2ninja
