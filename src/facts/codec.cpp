#include "mk2ninja/facts/codec.h"

namespace mk2ninja {

void transfer(Encoder& encoder, EnvironmentChanges& changes) {
  encoder.count(changes.size());
  for (const auto& [name, value] : changes) {
    // A name is stored once, and each `$(shell)` call of a makefile has much the same variables.
    encoder.name(Name(name));
    encode(encoder, value.has_value());
    if (value) encoder.name(Name(*value));
  }
}

void transfer(Decoder& decoder, EnvironmentChanges& changes) {
  for (std::size_t left = decoder.count(); left > 0; --left) {
    std::optional<std::string>& value = changes[decode<Name>(decoder).str()];
    if (decode<bool>(decoder)) value = decode<Name>(decoder).str();
  }
}

}  // namespace mk2ninja
