#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// The automatic variables of one target.
class Automatics final : public AutomaticVariables {
 public:
  using IsNewer = std::function<bool(const Link&)>;

  /// A speculation defers `$?`, and meanwhile gives it the value that it has in a first build.
  Automatics(Evaluator& evaluator, const Node& node, IsNewer is_newer = {})
      : evaluator_(evaluator),
        node_(node),
        links_(node.links),
        stem_(node.stem.text()),
        is_newer_(std::move(is_newer)) {}
  /// This one is for a second expansion, when the node is not complete yet.
  Automatics(Evaluator& evaluator, const Node& node, std::span<const Link> links,
             std::string_view stem)
      : evaluator_(evaluator), node_(node), links_(links), stem_(stem) {}

  void append(char name, std::string& out) override;
  /// Whether any of these variables has been asked for.
  bool used_any_of(std::string_view names) const {
    return used_.find_first_of(names) != std::string::npos;
  }

 private:
  void append_first(std::string& out);
  void append_list(char name, std::string& out) const;
  std::string_view stem() const;

  Evaluator& evaluator_;
  const Node& node_;
  std::span<const Link> links_;
  std::string_view stem_;
  IsNewer is_newer_;
  std::string used_;
};

}  // namespace mk2ninja
