#include "mk2ninja/base/version.h"

namespace mk2ninja {

std::string_view product_version() { return MK2NINJA_VERSION; }
std::string_view host_triplet() { return MK2NINJA_HOST; }

}  // namespace mk2ninja
