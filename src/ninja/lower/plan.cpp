#include "mk2ninja/ninja/lower/plan.h"

namespace mk2ninja {

Parts::Parts(const Layout& layout)
    : folder_(layout.parts()),
      tree_(link_target(std::string(kStateFolder)) ? current_directory() : "") {}

std::string Parts::script(std::string text) {
  std::string path = concat(folder_, "/", to_hex(hash_bytes(text)));
  scripts[path] = std::move(text);
  return path;
}

std::string Parts::link_to(std::string_view path, std::string_view mark) {
  std::string link = concat(folder_, "/", flatten(concat(path, mark)));
  links[link] = seen_from_folder(path);
  return link;
}

void Parts::link_once(const std::string& link, std::string_view path) {
  single_use_links[link] = seen_from_folder(path);
}

std::string Parts::seen_from_folder(std::string_view path) const {
  // From a state folder that is a link, `..` would lead elsewhere.
  if (!tree_.empty()) return join_path(tree_, path);
  std::string way_back;
  for (const char c : folder_ + "/") way_back += c == '/' ? "../" : "";
  return join_path(way_back, path);
}

}  // namespace mk2ninja
