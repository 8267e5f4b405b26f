// The encoding of base/codec.h, extended to the types of the host layer.
#pragma once

#include "mk2ninja/base/codec.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, Stamp& stamp) {
  codec.raw(&stamp, sizeof stamp);
}

void transfer(Encoder& encoder, EnvironmentChanges& changes);
void transfer(Decoder& decoder, EnvironmentChanges& changes);

}  // namespace mk2ninja
