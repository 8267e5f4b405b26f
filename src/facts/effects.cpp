#include "mk2ninja/facts/effects.h"

#include <fcntl.h>

#include <cerrno>

namespace mk2ninja {

void write_file(Effect& effect) {
  const int mode = effect.kind == Effect::Kind::append ? O_APPEND : O_TRUNC;
  const Descriptor file(open(effect.subject.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666));
  if (file && write_all(file.get(), effect.text)) return;
  effect.status = errno;
  effect.output =
      concat(file ? "write: " : "open: ", effect.subject, ": ", error_text(effect.status));
}

}  // namespace mk2ninja
