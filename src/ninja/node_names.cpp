#include "mk2ninja/ninja/node_names.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/recipe_traits.h"

namespace mk2ninja {

namespace {

bool is_simplified(std::string_view path) {
  return !contains(path, "./") && !contains(path, "//") && !path.ends_with('/') &&
         !path.ends_with('.');
}

Name simplified(Name path) {
  return is_simplified(path.text()) ? path : Name(normalize_path(path.text()));
}

/// Ninja turns `link/../x` into `x`, which may be another file.
bool changes_when_simplified(Name path) {
  if (!contains(path.text(), "/../")) return false;
  return real_path(std::string(parent_directory(path.text()))) !=
         real_path(std::string(parent_directory(simplified(path).text())));
}

}  // namespace

NodeNames::NodeNames(Lowering& lowering, const Layout& layout, Parts& parts)
    : lowering_(lowering), layout_(layout), parts_(parts) {
  // Those with edges and plain names have the first claim.
  std::vector<const Node*> odd;
  std::vector<const Node*> sources;
  for (const Node* node : lowering.survey.order) {
    if (lowering.decisions[*node].role == Role::source) {
      sources.push_back(node);
    } else if (is_simplified(node->path.text())) {
      choose(*node);
    } else {
      odd.push_back(node);
    }
  }
  for (const Node* node : odd) choose(*node);
  for (const Node* node : sources) choose(*node);
}

Name NodeNames::invent(std::string_view kind, std::string_view name) const {
  return Name(layout_.file(concat(kind, "/", flatten(name))));
}

void NodeNames::choose(const Node& node) {
  static constexpr ByteSet kUnspellable("|\n\r");
  const Decision& decision = lowering_.decisions[node];
  Names& names = names_[node];
  if (node.owner != nullptr) {
    const auto is_this_rule = [&node](const Link& link) { return link.node == &node; };
    const auto number =
        std::find_if(node.owner->links.begin(), node.owner->links.end(), is_this_rule) -
        node.owner->links.begin();
    names.inner = invent("rule", concat(node.name.text(), "-", std::to_string(number + 1)));
    return;
  }
  const Name simple = simplified(
      decision.role == Role::absorbed || decision.role == Role::fallback ? node.name : node.path);
  const bool spellable =
      !kUnspellable.occurs_in(simple.text()) && simple.text() != layout_.manifest();
  const Node* owner = owners_.get(simple);
  if (decision.role == Role::source) {
    const bool misleads = owner != nullptr || !spellable || changes_when_simplified(node.path);
    names.inner = misleads ? Name(parts_.link_to(node.path.text())) : simple;
    return;
  }
  if (owner == nullptr && spellable) {
    names.outer = simple;
    owners_[simple] = &node;
  }
  if (owner != nullptr && lowering_.decisions[*owner].has_command()) names.twin = owner;
  if (node.marks.phony) {
    // Ninja makes the directories of an edge's output.
    const bool keeps_name = names.outer && decision.handed_over.empty() &&
                            !(decision.has_command() && contains(simple.text(), '/'));
    names.inner = keeps_name ? simple : invent("phony", node.name.text());
  } else {
    const bool keeps_name = names.outer && !needs_link(node) && !changes_when_simplified(node.path);
    names.inner =
        keeps_name
            ? simple
            : Name(parts_.link_to(decision.has_command() ? node.name.text() : node.path.text()));
  }
}

// Ninja sees a file's time through a link, but makes no directory for it and never deletes it.
bool NodeNames::needs_link(const Node& node) {
  const Decision& decision = lowering_.decisions[node];
  if (decision.role == Role::late) return contains(node.name.text(), '/');
  if (!decision.handed_over.empty() ||
      (!decision.has_command() && decision.role != Role::follower) ||
      decision.is_plain_compile(node)) {
    return false;
  }
  return lowering_.session.database.marks(node.name).precious || must_make_own_directory(node);
}

bool NodeNames::must_make_own_directory(const Node& node) {
  const std::string_view directory = directory_part(node.name.text());
  if (directory.empty()) return false;
  const Node* leader = lowering_.survey.visits[node].leader;
  const Node& maker = leader != nullptr ? *leader : node;
  for (const Link& link : maker.links) {
    if (concat(link.node->path.text(), "/").starts_with(directory)) return false;
  }
  const DirectoryUse use =
      directory_use(lowering_.decisions[maker].foreseen.recipe, node.name.text());
  if (use != DirectoryUse::unknown) return use == DirectoryUse::exclusive;
  const auto may_make_it = [this](const Link& link) {
    return (link.order_only || link.node->marks.phony) &&
           lowering_.survey.visits[*link.node].has_work;
  };
  return std::none_of(maker.links.begin(), maker.links.end(), may_make_it) &&
         lowering_.survey.visits[maker].barrier == 0 &&
         !lowering_.session.runtime.observer.directories().exists(
             parent_directory(node.name.text()));
}

}  // namespace mk2ninja
