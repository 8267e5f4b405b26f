#include "mk2ninja/facts/observations.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {

bool DirectoryFact::asks_for(std::string_view name) const {
  if (std::ranges::binary_search(names, hash_bytes(name))) return true;
  const auto matches_name = [name](const std::string& wildcard) {
    return matches_wildcard(wildcard, name);
  };
  return std::ranges::any_of(wildcards, matches_name) && !is_own_entry(path.text(), name);
}

std::vector<Hash> DirectoryFact::answer(const Listing& listing) const {
  std::vector<Hash> hashes;
  for (const Listing::Entry& entry : listing.entries()) {
    if (asks_for(entry.name)) hashes.push_back(key_of(entry));
  }
  std::ranges::sort(hashes);
  return hashes;
}

bool Effect::same_request(const Effect& other) const {
  return kind == other.kind && subject == other.subject && text == other.text &&
         arguments == other.arguments;
}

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

template <typename Codec>
void transfer_stage(Codec& codec, Stage& stage) {
  Effect& effect = stage.effect;
  transfer_all(codec, stage.files, stage.directories, stage.real_paths, stage.locale);
  transfer_enum(codec, effect.kind, Effect::Kind::warn);
  transfer_all(codec, effect.location, effect.subject, effect.text, effect.arguments,
               effect.environment, effect.output, effect.status);
  if (effect.kind == Effect::Kind::shell && effect.arguments.empty()) throw Damaged();
}

void transfer(Encoder& encoder, Stage& stage) { transfer_stage(encoder, stage); }
void transfer(Decoder& decoder, Stage& stage) { transfer_stage(decoder, stage); }

}  // namespace mk2ninja
