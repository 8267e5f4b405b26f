#include "mk2ninja/ninja/node_names.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

bool is_simplified(std::string_view path) {
  return !contains(path, "./") && !contains(path, "//") && !path.ends_with('/') &&
         !path.ends_with('.');
}

Name simplified(Name path) {
  return is_simplified(path.text()) ? path : Name(normalize_path(path.text()));
}

}  // namespace

bool may_change_when_simplified(Name path) {
  std::string_view rest = path.text();
  while (rest.starts_with("../")) rest.remove_prefix(3);
  return contains(rest, "/../") || rest.ends_with("/..");
}

bool is_spellable(std::string_view path) {
  static constexpr ByteSet kUnspellable("|\n\r");
  return !kUnspellable.occurs_in(path);
}

NodeNames::NodeNames(const Survey& survey, const NodeMap<Decision>& decisions,
                     const NodeMap<Output>& outputs, const Layout& layout, Parts& parts)
    : decisions_(decisions), outputs_(outputs), layout_(layout), parts_(parts) {
  // Those with plain names have the first claim.
  for (const bool plain : {true, false}) {
    for (const Node* node : survey.order) {
      if (decisions[*node].role != Role::source && is_simplified(node->path.text()) == plain) {
        choose(*node);
      }
    }
  }
}

// Most sources are headers that only the deps log names, and those need no link.
Name NodeNames::of(const Node& node) {
  Name& name = names_[node].inner;
  return name ? name : name = name_of_source(node);
}

Name NodeNames::invent(std::string_view kind, std::string_view name) const {
  // Not in a folder of its own, which Ninja would have to make, even on a full disk.
  return Name(layout_.file(concat(kind, "-", flatten(name))));
}

bool NodeNames::can_name(Name simplified) const {
  return owners_.get(simplified) == nullptr && is_spellable(simplified.text()) &&
         simplified.text() != layout_.manifest();
}

Name NodeNames::name_of_source(const Node& node) {
  const Name simple = simplified(node.path);
  return can_name(simple) && !may_change_when_simplified(node.path)
             ? simple
             : Name(parts_.link_to(node.path.text()));
}

void NodeNames::choose(const Node& node) {
  const Decision& decision = decisions_[node];
  Names& names = names_[node];
  if (node.is_double_colon_rule()) {
    names.inner =
        invent("rule", concat(node.name.text(), "-", std::to_string(node.rule_index() + 1)));
    return;
  }
  const Name simple = simplified(
      decision.role == Role::absorbed || decision.role == Role::fallback ? node.name : node.path);
  if (can_name(simple)) {
    names.outer = simple;
    owners_[simple] = &node;
  } else if (const Node* owner = owners_.get(simple); owner && decisions_[*owner].has_command()) {
    names.twin = owner;
  }
  const bool is_handed_over = !decision.handed_over.empty();
  if (node.marks.phony) {
    const bool keeps_name = names.outer && !is_handed_over && !decision.is_output();
    names.inner = keeps_name ? simple : invent("phony", node.name.text());
    return;
  }
  // A file that is handed over is only an alias of its goal's edge.
  const bool is_safe =
      !decision.is_output() || is_handed_over || outputs_[node] == Output::own_name;
  names.inner =
      names.outer && is_safe && !may_change_when_simplified(node.path)
          ? simple
          : Name(parts_.link_to(decision.has_command() ? node.name.text() : node.path.text()));
}

}  // namespace mk2ninja
