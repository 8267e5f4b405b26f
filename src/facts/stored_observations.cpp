#include "mk2ninja/facts/observation_check.h"
#include "mk2ninja/facts/stored_facts.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, FileFact& fact) {
  transfer_enum(codec, fact.kind, FileFact::Kind::time);
  transfer_all(codec, fact.path, fact.was_recent, fact.stamp, fact.content);
}

template <typename Codec>
void transfer(Codec& codec, RealPathFact& fact) {
  transfer_all(codec, fact.path, fact.result);
}

template <typename Codec>
void transfer(Codec& codec, Stage& stage) {
  Effect& effect = stage.effect;
  transfer_all(codec, stage.files, stage.directories, stage.real_paths, stage.locale);
  transfer_enum(codec, effect.kind, Effect::Kind::warn);
  transfer_all(codec, effect.location, effect.subject, effect.text, effect.arguments,
               effect.environment, effect.output, effect.status);
  if (effect.kind == Effect::Kind::shell && effect.arguments.empty()) throw Damaged();
}

void encode_observations(Encoder& encoder, const Observations& observations) {
  encode(encoder, observations);
}

Observations decode_observations(Decoder& decoder) { return decode<Observations>(decoder); }

}  // namespace mk2ninja
