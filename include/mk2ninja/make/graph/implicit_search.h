#pragma once

#include <memory>
#include <string>
#include <unordered_set>
#include <vector>

#include "mk2ninja/make/graph/rule_index.h"
#include "mk2ninja/make/graph/second_expansion.h"
#include "mk2ninja/make/graph/target_variables.h"

namespace mk2ninja {

/// The "Implicit Rule Search Algorithm" of make's manual.
class ImplicitSearch {
 public:
  ImplicitSearch(Evaluator& evaluator, Graph& graph, Scopes& scopes, FileFinder& finder)
      : evaluator_(evaluator),
        graph_(graph),
        scopes_(scopes),
        finder_(finder),
        rules_(evaluator),
        filter_(evaluator, graph, rules_, finder) {}

  /// Gives the node, and any intermediate files on the way, a recipe and prerequisites.
  bool apply_to(Node& node);
  const RuleIndex& rules() const { return rules_; }

 private:
  struct Match;
  struct Source {
    std::string name;
    bool order_only = false;
    bool waits = false;
    bool from_stem = false;
    std::unique_ptr<Match> chain;  ///< How to make it, if it is an intermediate file.
  };
  struct Match {
    const RuleIndex::Entry* entry = nullptr;
    std::string directory;
    std::string stem;
    std::vector<Source> sources;
  };
  struct Candidate {
    const RuleIndex::Entry* entry;
    std::string_view directory;  ///< The start of the name that the pattern was not matched to.
    std::string_view stem;
    bool rejected = false;
    std::vector<Source> sources;
  };
  /// The search for one name, at one depth of a chain.
  struct Attempt {
    std::string_view name;
    Node* node;            ///< Null within a chain.
    bool lenient = false;  ///< Any mention of a file in the makefiles is as good as its existence.
    bool may_chain = false;
    bool met_mentioned_file = false;
  };

  std::unique_ptr<Match> search(Attempt attempt);
  std::vector<Candidate> candidates_for(const Attempt& attempt);
  std::vector<Source> sources_of(const Candidate& candidate);
  std::unique_ptr<Match> try_rule(Attempt& attempt, Candidate& candidate);
  bool expand_and_find_sources(Attempt& attempt, Candidate& candidate);
  bool find_source(Attempt& attempt, Candidate& candidate, Source& source);
  bool is_at_hand(Attempt& attempt, const Source& source);
  void apply(Node& node, Match& match);
  void take_marks_of_pattern(Node& node, const Pattern& pattern) const;

  Evaluator& evaluator_;
  Graph& graph_;
  Scopes& scopes_;
  FileFinder& finder_;
  RuleIndex rules_;
  SearchFilter filter_;

  std::unordered_set<std::string> impossible_;  // Within the search for one node.
};

}  // namespace mk2ninja
