#include "stored_database.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, NamedPrerequisite& prerequisite) {
  int flags = (prerequisite.order_only ? 1 : 0) + (prerequisite.waits ? 2 : 0);
  transfer_all(codec, prerequisite.name, flags);
  if constexpr (Codec::kDecodes) {
    prerequisite = {prerequisite.name, (flags & 1) != 0, (flags & 2) != 0};
  }
}

template <typename Codec>
void transfer(Codec& codec, PatternVariable& variable) {
  transfer_enum(codec, variable.op, Operator::shell);
  transfer_enum(codec, variable.origin, Origin::automatic);
  transfer_enum(codec, variable.modifiers.exported, Export::no);
  transfer_all(codec, variable.pattern, variable.name, variable.value,
               variable.modifiers.is_private, variable.location);
}

void encode_global(Encoder& encoder, const GlobalVariables& globals, Name name) {
  const Variable* variable = globals.peek(name);
  const GlobalVariables::Use use = globals.use_of(name);
  encoder.name(name);
  encoder.number(static_cast<std::uint64_t>(use));
  for (const bool flag :
       {globals.is_shielded(name), globals.is_exportable(name), variable != nullptr}) {
    encode(encoder, flag);
  }
  if (variable == nullptr) return;
  if (use != GlobalVariables::Use::presence || !variable->is_from_environment()) {
    return encode(encoder, *variable);
  }
  Variable without_secret = *variable;
  without_secret.value.clear();
  encode(encoder, without_secret);
}

void decode_global(Decoder& decoder, GlobalVariables& globals) {
  const auto name = decode<Name>(decoder);
  auto use = GlobalVariables::Use::none;
  transfer_enum(decoder, use, GlobalVariables::Use::value);
  const auto shielded = decode<bool>(decoder);
  const auto exportable = decode<bool>(decoder);
  std::optional<Variable> variable;
  if (decode<bool>(decoder)) variable = decode<Variable>(decoder);
  globals.restore(name, use, shielded, exportable, std::move(variable));
}

void encode_recipe(Encoder& encoder, const Recipe& recipe) {
  encode(encoder, recipe.location);
  encoder.name(Name(recipe.text));  // Templates give many targets the same text.
}

const Recipe& decode_recipe(Decoder& decoder, Database& database) {
  const auto location = decode<Location>(decoder);
  return database.add_recipe(location, decode<Name>(decoder).str());
}

namespace {

/// Writes an object in full where it first occurs, and after that only its number. 0 is null.
template <typename T>
class SharedObjects {
 public:
  template <typename Write>
  void write(Encoder& encoder, const T* object, const Write& write_in_full) {
    if (object == nullptr) return encoder.number(0);
    const auto [entry, added] = numbers_.try_emplace(object, numbers_.size() + 1);
    encoder.number(entry->second);
    if (added) write_in_full(encoder, *object);
  }

  template <typename Read>
  const T* read(Decoder& decoder, const Read& read_in_full) {
    const std::size_t number = decoder.index(objects_.size() + 1);
    if (number == objects_.size()) objects_.push_back(&read_in_full());
    return objects_[number];
  }

 private:
  std::unordered_map<const T*, std::size_t> numbers_;
  std::vector<const T*> objects_{nullptr};
};

template <typename Codec>
class DatabaseTransfer {
 public:
  DatabaseTransfer(Codec& codec, Database& database) : codec_(codec), database_(database) {}

  void all_but_targets() {
    transfer_all(codec_, database_.modes, database_.pattern_variables, database_.search_paths,
                 database_.suffixes, database_.makefiles, database_.depfiles,
                 database_.flag_changes);
    database_.pattern_rules.resize(codec_.count(database_.pattern_rules.size()));
    for (PatternRule& rule : database_.pattern_rules) {
      transfer_all(codec_, rule.targets, rule.prerequisites, rule.deferred, rule.location,
                   rule.terminal);
      recipe(rule.recipe);
      if (rule.targets.empty()) throw Damaged();
    }
  }

  void target(Target& target) {
    transfer_all(codec_, target.double_colon, target.variables);
    target.rules.resize(codec_.count(target.rules.size()));
    for (Rule& rule : target.rules) {
      transfer_all(codec_, rule.group, rule.stem);
      recipe(rule.recipe);
      // The clauses that came from depfiles are stored with those, and are merged in again later.
      std::vector<const Clause*> own = rule.clauses;
      std::erase_if(own, [](const Clause* each) { return static_cast<bool>(each->depfile); });
      own.resize(codec_.count(own.size()));
      for (const Clause*& each : own) clause(each);
      if constexpr (Codec::kDecodes) rule.clauses = std::move(own);
    }
  }

 private:
  void recipe(const Recipe*& recipe) {
    if constexpr (Codec::kDecodes) {
      recipe = recipes_.read(
          codec_, [this]() -> const Recipe& { return decode_recipe(codec_, database_); });
    } else {
      recipes_.write(codec_, recipe, encode_recipe);
    }
  }

  void clause(const Clause*& clause) {
    if constexpr (Codec::kDecodes) {
      clause = clauses_.read(codec_, [this]() -> const Clause& {
        return database_.arena.make(decode<Clause>(codec_));
      });
      if (clause == nullptr) throw Damaged();
    } else {
      clauses_.write(codec_, clause, encode<Clause>);
    }
  }

  Codec& codec_;
  Database& database_;
  SharedObjects<Recipe> recipes_;
  SharedObjects<Clause> clauses_;
};

}  // namespace

void encode_database(Encoder& encoder, const Database& database) {
  encoder.count(database.variables.names().size());
  for (const Name name : database.variables.names()) {
    encode_global(encoder, database.variables, name);
  }
  const auto mentioned = database.marks_as_read();
  encoder.count(mentioned.size());
  for (const auto& [name, marks] : mentioned) {
    encoder.name(name);
    encode(encoder, marks);
  }
  DatabaseTransfer rules(encoder, const_cast<Database&>(database));
  rules.all_but_targets();
  encoder.count(database.targets().size());
  for (const Target& target : database.targets()) {
    encoder.name(target.name);
    rules.target(const_cast<Target&>(target));
  }
}

void decode_database(Decoder& decoder, Database& database) {
  for (std::size_t left = decoder.count(); left > 0; --left) {
    decode_global(decoder, database.variables);
  }
  for (std::size_t left = decoder.count(); left > 0; --left) {
    transfer(decoder, database.mention(decode<Name>(decoder)));
  }
  DatabaseTransfer rules(decoder, database);
  rules.all_but_targets();
  for (std::size_t left = decoder.count(); left > 0; --left) {
    rules.target(database.target(decode<Name>(decoder)));
  }
}

}  // namespace mk2ninja
