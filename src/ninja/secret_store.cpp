#include "mk2ninja/ninja/secret_store.h"

#include "mk2ninja/base/hash.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kSecretsHeader = "mk2ninja secrets 1";

}  // namespace

std::string secrets_file_for(const std::string& directory, const Layout& layout,
                             const Environment& environment) {
  std::string home(environment.get("XDG_STATE_HOME"));
  if (!home.starts_with('/')) home = join_path(environment.get("HOME"), ".local/state");
  if (!home.starts_with('/') ||
      is_within(real_path(home).value_or(normalize_path(home)), directory)) {
    return {};
  }
  return concat(home, "/mk2ninja/secrets-",
                to_hex(hash_bytes(join_path(directory, layout.manifest()))));
}

Secrets load_secrets(const std::string& file) {
  const std::string text = read_file(file).text;
  std::string_view rest = text;
  Secrets secrets;
  if (take_line(rest) != kSecretsHeader) return secrets;
  while (!rest.empty()) {
    const std::string line = unescape_line_breaks(take_line(rest));
    secrets.add(line.substr(0, line.find('=')), line.substr(line.find('=') + 1));
  }
  return secrets;
}

void save_secrets(const Secrets& secrets, const std::string& file) {
  if (secrets.empty()) {
    remove_file(file);
    return;
  }
  if (file.empty()) throw Error("neither XDG_STATE_HOME nor HOME names a place outside the tree");
  std::string text = concat(kSecretsHeader, "\n");
  for (const auto& [name, value] : secrets.values()) {
    text += concat(escape_line_breaks(concat(name, "=", value)), "\n");
  }
  make_private_directories(std::string(parent_directory(file)));
  update_file(file, text, Access::owner_only);
}

}  // namespace mk2ninja
