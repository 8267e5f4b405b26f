#include "mk2ninja/audit/graph_log.h"

#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/facts/path_resolver.h"

namespace mk2ninja {

namespace {

class GraphLogger {
 public:
  GraphLogger(const Database& database, MakeLog& log) : database_(database), log_(log) {}

  void run(const std::deque<Node>& nodes) {
    log_.targets.resize(nodes.size());
    for (const Node& node : nodes) {
      if (node.is_resolved() || !node.links.empty()) describe(node);
      log_.targets[node.id].is_only_in_depfiles = node.parent != nullptr;
    }
    for (const Node& node : nodes) add_links(node);
  }

 private:
  void describe(const Node& node) {
    TargetLog& target = log_.targets[node.id];
    target.name = node.name.str();
    target.key = LearnedOrder::key_of(node).str();
    target.found_as = node.path.str();
    target.has_recipe = node.recipe != nullptr;
    target.parent = node.parent != nullptr ? node.parent->id + 1 : 0;
    if (const Location place = rule_location(database_, node)) target.place = place.str();
    if (node.marks.phony) return;
    ResolvedPath file = paths_.resolve(log_.directory, node.path.text(), false);
    target.real_path = file.state.is_link() ? paths_.resolve("/", file.path).path : file.path;
    target.path = std::move(file.path);
  }

  void add_links(const Node& node) {
    TargetLog& target = log_.targets[node.id];
    for (const Link& link : node.links) {
      if (link.node == nullptr) continue;
      target.links.push_back({link.node->id, link.waits, number_of(link.depfile)});
      log_.targets[link.node->id].is_only_in_depfiles &= static_cast<bool>(link.depfile);
    }
    // Whatever needs another target of the recipe waits for the one that ran it.
    if (!target.has_run()) return;
    for (const Node* sibling : node.siblings) {
      describe(*sibling);
      log_.targets[sibling->id].links.push_back({node.id});
    }
  }

  std::uint32_t number_of(Name depfile) {
    if (!depfile) return 0;
    if (numbers_.get(depfile) == 0) {
      log_.depfiles.push_back(paths_.resolve(log_.directory, depfile.text()).path);
      numbers_[depfile] = static_cast<std::uint32_t>(log_.depfiles.size());
    }
    return numbers_.get(depfile);
  }

  const Database& database_;
  MakeLog& log_;
  PathResolver paths_;
  NameMap<std::uint32_t> numbers_;
};

}  // namespace

void add_graph(const Database& database, Graph& graph, MakeLog& log) {
  const auto is_main = [](const Makefile& each) { return each.error == 0 && !each.included_at; };
  const auto main = std::find_if(database.makefiles.begin(), database.makefiles.end(), is_main);
  log.makefile = main != database.makefiles.end() ? main->name.str() : "Makefile";
  GraphLogger(database, log).run(graph.nodes());
}

}  // namespace mk2ninja
