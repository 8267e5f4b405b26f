#pragma once

#include <array>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/file_finder.h"

namespace mk2ninja {

/// A pattern rule, ready for the search.
struct ImplicitRule {
  const PatternRule* source = nullptr;
  std::vector<Pattern> prerequisites;  ///< One for each in `source`.
  bool matches_anything = false;
  bool in_use = false;  ///< A chain may use a rule only once.

  /// Such a rule only says that a name is of a known kind.
  bool is_marker() const { return source->recipe == nullptr; }
};

/// All implicit rules in make's order: the makefiles' patterns, then suffix rules, then the
/// built-in patterns. Replaced and cancelled ones are left out.
class RuleIndex {
 public:
  explicit RuleIndex(Evaluator& evaluator);

  struct Entry {
    ImplicitRule* rule;
    const Pattern* target;
    bool has_slash;  ///< Then it is matched against the whole name, not just the file part.
  };
  /// The target patterns that can match a name with this last byte.
  std::span<const Entry> ending_in(char last);
  const std::deque<ImplicitRule>& rules() const { return rules_; }

 private:
  std::vector<const PatternRule*> rules_in_order(Evaluator& evaluator);
  void convert_suffix_rules(Evaluator& evaluator);
  void add_builtin_patterns(Database& database);

  std::deque<PatternRule> made_;
  std::deque<ImplicitRule> rules_;
  std::array<std::optional<std::vector<Entry>>, 256> by_last_byte_;
};

/// Proves that an implicit rule search would find nothing, without making it.
///
/// Most searches are for sources, headers and depfiles, and fail. For each suffix, the filter walks
/// the rules once with an unknown stem and lists the shapes of name that a chain could start from,
/// such as `*.y` or `RCS/*.c,v`. A search must fail if no file of any such shape is on disk or in
/// the makefiles.
class SearchFilter {
 public:
  SearchFilter(Evaluator& evaluator, Graph& graph, RuleIndex& rules, FileFinder& finder)
      : evaluator_(evaluator), graph_(graph), rules_(rules), finder_(finder) {}

  bool must_fail(std::string_view name);

 private:
  /// The name `directory + subdirectory + prefix + stem + suffix`.
  struct Shape {
    std::string subdirectory;
    std::string prefix;
    std::string suffix;
    NameEndings::Key prefix_key = 0;
    NameEndings::Key suffix_key = 0;
    bool operator==(const Shape&) const = default;
  };
  /// A rule that the walk could not follow. If it matches a name of this shape, anything may
  /// happen.
  struct Doubt {
    Shape shape;
    const RuleIndex::Entry* entry;
  };
  /// What is known about one suffix in one directory.
  struct SuffixInDirectory {
    std::uint32_t generation = 0;
    std::vector<const Shape*> shapes;  ///< Without those whose subdirectory cannot be there.
  };
  struct Family {
    std::string suffix;
    std::vector<Shape> sources;
    std::vector<Doubt> doubts;
    std::size_t steps = 0;
    std::unordered_map<Name, SuffixInDirectory, NameHash> places;
  };

  Family& family_of(std::string_view suffix);
  void explore(const Shape& shape, bool in_chain, Family& family);
  void follow(const Shape& shape, const RuleIndex::Entry& entry, Family& family);
  const SuffixInDirectory* prepare(Family& family, std::string_view directory);
  bool list(const Family& family, const std::string& directory, std::string_view subdirectory,
            bool& present);
  void learn_mentioned_names();
  bool may_exist(const Shape& shape) const;
  std::string_view spell(const Shape& shape, std::string_view directory, std::string_view stem);

  Evaluator& evaluator_;
  Graph& graph_;
  RuleIndex& rules_;
  FileFinder& finder_;
  std::unordered_map<Name, Family, NameHash> families_;
  NameEndings mentioned_;
  NameEndings mentioned_directories_;
  std::size_t names_learned_ = 0;
  std::size_t nodes_learned_ = 0;
  std::string spelled_;
};

}  // namespace mk2ninja
