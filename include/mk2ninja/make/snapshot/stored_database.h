#pragma once

#include "mk2ninja/facts/codec.h"
#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

/// Stores the database as it was before `finish`, with its depfiles apart from the other rules.
void encode_database(Encoder& encoder, const Database& database);
/// The database must be empty, and its variables must know their environment.
void decode_database(Decoder& decoder, Database& database);

}  // namespace mk2ninja
