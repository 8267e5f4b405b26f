#pragma once

#include <map>
#include <string>
#include <string_view>

#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

/// The scripts and symbolic links that a manifest needs beside it.
class Parts {
 public:
  explicit Parts(const Layout& layout);
  /// These two return the path of the new part. `mark` tells apart two links to one file.
  std::string script(std::string text);
  std::string link_to(std::string_view path, std::string_view mark = "@");
  /// A link in the same folder that Ninja deletes once it has read the file, and that then stays
  /// gone.
  void link_once(const std::string& link, std::string_view path);

  const std::map<std::string, std::string>& scripts() const { return scripts_; }
  const std::map<std::string, std::string>& links() const { return links_; }
  const std::map<std::string, std::string>& single_use_links() const { return single_use_links_; }

 private:
  std::string seen_from_folder(std::string_view path) const;

  std::string folder_;
  std::string tree_;  // Empty unless the links must be absolute.
  std::map<std::string, std::string> scripts_;
  std::map<std::string, std::string> links_;
  std::map<std::string, std::string> single_use_links_;
};

}  // namespace mk2ninja
