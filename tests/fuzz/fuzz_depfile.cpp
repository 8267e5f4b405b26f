// Whatever the fast path for depfiles accepts must mean the same to the full reader.
#include <set>

#include "make/eval/reader.h"
#include "mk2ninja/make/syntax/depfile.h"
#include "sandbox.h"
#include "support.h"

namespace mk2ninja::test {

namespace {

/// The prerequisites of each target.
using Rules = std::map<std::string_view, std::set<std::string_view>>;

Rules rules_of(const DepfileWords& scanned) {
  Rules rules;
  std::span<const std::string_view> rest = scanned.words;
  for (const DepfileWords::Rule& rule : scanned.rules) {
    require(rule.targets > 0 && rule.targets + rule.prerequisites <= rest.size(),
            "each rule has its words");
    const auto prerequisites = rest.subspan(rule.targets, rule.prerequisites);
    for (const std::string_view target : rest.first(rule.targets)) {
      rules[target].insert(prerequisites.begin(), prerequisites.end());
    }
    rest = rest.subspan(rule.targets + rule.prerequisites);
  }
  require(rest.empty(), "each word has its rule");
  return rules;
}

Rules rules_of(const Database& database) {
  Rules rules;
  for (const Target& target : database.targets()) {
    auto& prerequisites = rules[target.name.text()];
    for (const Rule& rule : target.rules) {
      for (const Clause* clause : rule.clauses) {
        for (const NamedPrerequisite& each : clause->prerequisites) {
          prerequisites.insert(each.name.text());
        }
      }
    }
  }
  return rules;
}

void compare_readers(std::string_view text) {
  constexpr std::size_t kMostWords = 200;  // The comparison is quadratic.
  DepfileWords scanned;
  if (!scan_depfile(text, scanned) || scanned.words.size() > kMostWords) return;
  // The full reader takes these for UTF-16.
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) return;
  Project project;
  const std::string error = error_from(
      [&] { read_makefile_text(project.evaluator, Name("input.d"), std::string(text), false); });
  require(error.empty(), "the full reader accepts a plain depfile");
  require(rules_of(scanned) == rules_of(project.database), "both readers find the same rules");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return run_confined(compare_readers, data, size);
}

}  // namespace mk2ninja::test
