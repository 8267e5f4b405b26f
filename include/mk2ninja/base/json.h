// Strings in the JSON that we write.
#pragma once

#include <string>
#include <string_view>

namespace mk2ninja {

/// What stands between the quotes. Bytes that are not UTF-8 stay, since a tool needs them to open
/// the file that they name.
std::string escape_for_json(std::string_view bytes);

/// The text with U+FFFD for each byte that is not UTF-8, for a reader that would refuse those.
std::string as_valid_utf8(std::string_view bytes);

}  // namespace mk2ninja
