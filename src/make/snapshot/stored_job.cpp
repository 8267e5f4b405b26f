#include "mk2ninja/make/snapshot/stored_job.h"

#include "stored_database.h"

namespace mk2ninja {

namespace {

std::string variable_key(Name name) { return concat("variable ", name.text()); }
std::string job_key(std::string_view key) { return concat("job ", key); }

void encode_scope(Encoder& encoder, const Scope* scope) {
  for (; scope != nullptr; scope = scope->outer) {
    encode(encoder, true);
    encode(encoder, scope->outer_is_inherited);
    encode(encoder, scope->is_from_patterns);
    if (scope->variables != nullptr) {
      encode(encoder, *scope->variables);
    } else {
      encoder.count(0);
    }
  }
  encode(encoder, false);
}

const Scope* decode_scope(Decoder& decoder, Scopes& scopes) {
  std::vector<Scope> chain;
  while (decode<bool>(decoder)) {
    VariableSet& set = scopes.add_set();
    chain.push_back({&set, nullptr, decode<bool>(decoder), decode<bool>(decoder)});
    transfer(decoder, set);
  }
  if (chain.empty()) throw Damaged();
  const Scope* outer = nullptr;
  for (auto each = chain.rbegin(); each != chain.rend(); ++each) {
    each->outer = outer;
    outer = scopes.add(*each);
  }
  return outer;
}

template <typename Codec>
void transfer_plain_fields(Codec& codec, Node& node) {
  transfer_all(codec, node.path, node.stem);
  transfer_enum(codec, node.kind, Node::Kind::double_colon);
}

void restore_variables(const RecordReader& reader, Database& database) {
  const auto load = [&reader, &database](Name name) {
    if (const auto record = reader.find(variable_key(name))) {
      Decoder decoder(*record, database.arena);
      decode_global(decoder, database.variables);
    }
  };
  database.variables.set_source(load);
  Decoder decoder(reader.get("job settings"), database.arena);
  transfer_all(decoder, database.modes, database.suffixes, database.flag_changes);
  for (const Name name : decode<std::vector<Name>>(decoder)) load(name);
}

}  // namespace

void add_job_variables(RecordWriter& writer, const Database& database) {
  Encoder encoder;
  const GlobalVariables& globals = database.variables;
  for (const Name name : globals.names()) {
    encode_global(encoder, globals, name);
    writer.add(variable_key(name), encoder);
  }
  encode(encoder, database.modes);
  encode(encoder, database.suffixes);
  encode(encoder, database.flag_changes);
  encode(encoder, database.modes.export_all || database.modes.listed_variables
                      ? globals.names()
                      : globals.exportable());
  writer.add("job settings", encoder);
}

void add_job(RecordWriter& writer, Encoder& encoder, std::string_view key,
             std::span<Node* const> members, std::size_t goals, Scopes& scopes) {
  std::vector<Node*> nodes;
  std::unordered_map<const Node*, std::size_t> numbers;
  const auto enlist = [&](Node* node) {
    if (numbers.try_emplace(node, nodes.size()).second) nodes.push_back(node);
  };
  for (Node* member : members) enlist(member);
  for (const Node* member : members) {
    for (const Prerequisite& prerequisite : member->prerequisites) enlist(prerequisite.node);
    for (Node* sibling : member->siblings) enlist(sibling);
  }
  encoder.count(nodes.size());
  for (const Node* node : nodes) {
    const bool is_member = numbers[node] < members.size();
    // The other nodes are up to date when the job starts, so one that is missing counts as just
    // made.
    Marks marks = node->marks;
    marks.target |= !is_member;
    marks.intermediate &= is_member;
    encoder.name(is_member ? node->name : node->path);
    encode(encoder, marks);
  }
  encoder.count(members.size());
  for (Node* member : members) {
    transfer_plain_fields(encoder, *member);
    // A double-colon rule of a phony target is a job by itself, so its target may be no member.
    encoder.number(has(members, member->rule_of) ? numbers[member->rule_of] + 1 : 0);
    encode_scope(encoder, scopes.of(*member));
    encode(encoder, member->recipe != nullptr);
    if (member->recipe != nullptr) encode_recipe(encoder, *member->recipe);
    encoder.count(member->prerequisites.size());
    for (const Prerequisite& prerequisite : member->prerequisites) {
      encoder.number(numbers[prerequisite.node]);
      for (const bool flag : {prerequisite.order_only, prerequisite.waits, prerequisite.hidden}) {
        encode(encoder, flag);
      }
    }
    encoder.count(member->siblings.size());
    for (const Node* sibling : member->siblings) encoder.number(numbers[sibling]);
  }
  encoder.number(goals);
  writer.add(job_key(key), encoder);
}

std::vector<Node*> restore_job(const RecordReader& reader, std::string_view key,
                               Evaluator& evaluator, Resolver& resolver) {
  Decoder decoder(reader.get(job_key(key)), evaluator.database.arena);
  restore_variables(reader, evaluator.database);
  std::vector<Node*> nodes(decoder.count());
  for (Node*& node : nodes) {
    node = &resolver.graph().add_unlisted(decode<Name>(decoder));
    transfer(decoder, node->marks);
    node->advance_to(Node::Stage::stored);
    node->searched = true;
  }
  const std::size_t members = decoder.index(nodes.size() + 1);
  if (members == 0) throw Damaged();
  for (Node* member : std::span(nodes).first(members)) {
    transfer_plain_fields(decoder, *member);
    if (const std::size_t owner = decoder.index(nodes.size() + 1)) {
      member->rule_of = nodes[owner - 1];
    }
    member->scope = decode_scope(decoder, resolver.scopes());
    if (decode<bool>(decoder)) member->recipe = &decode_recipe(decoder, evaluator.database);
    member->prerequisites.resize(decoder.count());
    for (Prerequisite& prerequisite : member->prerequisites) {
      prerequisite.node = nodes[decoder.index(nodes.size())];
      transfer_all(decoder, prerequisite.order_only, prerequisite.waits, prerequisite.hidden);
    }
    member->siblings.resize(decoder.count());
    for (Node*& sibling : member->siblings) sibling = nodes[decoder.index(nodes.size())];
  }
  nodes.resize(decoder.index(members + 1));
  return nodes;
}

}  // namespace mk2ninja
