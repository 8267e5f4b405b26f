#include "mk2ninja/ninja/generated_headers.h"

#include <set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/graph/compile_command.h"

namespace mk2ninja {

namespace {

/// Those of the targets, and the nearest of the others below the current one.
std::set<std::string> directories_in_use(Session& session) {
  constexpr std::size_t kMostExplored = 500;
  Strings explored{""};
  for (std::size_t i = 0; i < explored.size() && explored.size() < kMostExplored; ++i) {
    const std::string parent = explored[i];
    for (const Listing::Entry& entry :
         session.runtime.observer.directories().list(Name(parent_directory(parent))).entries()) {
      const std::string path = concat(parent, entry.name);
      if (entry.may_be_directory && !entry.name.starts_with('.') && !link_target(path) &&
          is_directory(path)) {
        explored.push_back(path + "/");
      }
    }
  }
  std::set<std::string> directories(explored.begin(), explored.end());
  std::string_view last;
  for (const Node& node : session.resolver.graph().nodes()) {
    const std::string_view directory = directory_part(node.path.text());
    if (!directory.starts_with('/') && std::exchange(last, directory) != directory) {
      directories.emplace(directory);
    }
  }
  std::erase_if(directories, [](const std::string& directory) { return has_wildcard(directory); });
  return directories;
}

}  // namespace

std::vector<Name> headers_that_patterns_make(Session& session) {
  std::vector<Name> headers;
  std::set<std::string> directories;
  for (const ImplicitRule& rule : session.resolver.implicit().rules().rules()) {
    const auto source = std::find_if(rule.prerequisites.begin(), rule.prerequisites.end(),
                                     [](const Pattern& each) { return each.has_percent(); });
    if (source == rule.prerequisites.end() || !rule.source->recipe->location) continue;
    for (const Pattern& target : rule.source->targets) {
      if (!target.suffix().empty() && !is_header_file(target.suffix())) continue;
      if (directories.empty()) directories = directories_in_use(session);
      const std::string wildcard = source->with_stem(target.suffix().empty() ? "*.h" : "*");
      for (const std::string& directory : directories) {
        if (!directory.empty() && contains(target.prefix(), '/')) break;
        for (const std::string& path : session.runtime.observer.glob(directory + wildcard)) {
          const std::string_view seen =
              std::string_view(path).substr(std::min(directory.size(), path.size()));
          if (source->matches(seen)) {
            headers.emplace_back(directory + target.with_stem(source->stem_of(seen)));
          }
        }
      }
    }
  }
  return headers;
}

}  // namespace mk2ninja
