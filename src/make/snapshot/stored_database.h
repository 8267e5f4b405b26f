#pragma once

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

/// Stores the database as it was before `finish`, with its depfiles apart from the other rules.
void encode_database(Encoder& encoder, const Database& database);
/// The database must be empty, and its variables must know their environment.
void decode_database(Decoder& decoder, Database& database);

// How the types of the evaluator are stored.

template <typename Codec>
void transfer(Codec& codec, Variable& variable) {
  transfer_enum(codec, variable.origin, Origin::automatic);
  transfer_enum(codec, variable.exported, Export::no);
  transfer_all(codec, variable.name, variable.recursive, variable.is_private, variable.appends,
               variable.location, variable.value);
}

inline void transfer(Encoder& encoder, VariableSet& set) {
  encoder.count(set.all().size());
  for (const auto& variable : set.all()) transfer(encoder, *variable);
}

inline void transfer(Decoder& decoder, VariableSet& set) {
  for (std::size_t left = decoder.count(); left > 0; --left) transfer(decoder, set.add({}));
}

template <typename Codec>
void transfer(Codec& codec, Marks& marks) {
  codec.raw(&marks, sizeof marks);
}

void encode_global(Encoder& encoder, const GlobalVariables& globals, Name name);
void decode_global(Decoder& decoder, GlobalVariables& globals);
void encode_recipe(Encoder& encoder, const Recipe& recipe);
const Recipe& decode_recipe(Decoder& decoder, Database& database);

}  // namespace mk2ninja
