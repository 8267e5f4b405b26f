#pragma once

#include <string_view>

namespace mk2ninja {

/// The release of GNU make whose behaviour is followed.
inline constexpr std::string_view kMakeVersion = "4.4.1";

std::string_view product_version();
std::string_view host_triplet();

}  // namespace mk2ninja
