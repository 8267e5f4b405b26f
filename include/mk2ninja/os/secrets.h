// Keeps the values of variables such as TOKEN out of the files in a tree, which people pack, copy
// and publish. A file has a placeholder wherever such a value would show.
//
//     curl -H 'Bearer abc123'      curl -H 'Bearer @mk2ninja-secret:TOKEN:0@'
#pragma once

#include <map>
#include <optional>
#include <string>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

class Secrets {
 public:
  using Values = std::map<std::string, std::string, std::less<>>;

  /// Does nothing unless the name marks the value as a secret.
  void add(std::string_view name, std::string_view value);
  void add(const Environment& environment);
  /// The same for a word such as `TOKEN=abc`. One name may have several of these.
  void add_assignment(std::string_view word);
  /// Its values take the place of ours.
  void add(const Secrets& others);

  bool empty() const { return values_.empty(); }
  /// 0 if there are none.
  Hash digest() const;
  const Values& values() const { return values_; }

  /// It also finds a value that has been quoted. One of up to three bytes turns up by chance, and
  /// counts only after `NAME=`.
  std::string conceal(std::string_view text) const;
  /// The same for the value of a variable.
  std::string conceal_value(std::string_view name, std::string_view value) const;
  /// Whether a value is a secret, or has one in it.
  bool shows_in(std::string_view value) const;
  /// Leaves the placeholders that it has no value for.
  std::string reveal(std::string_view text) const;
  /// The variable of the first placeholder, if there is one.
  static std::optional<std::string> first_concealed(std::string_view text);

  /// Conceals the content of a binary file, which only a StoredFile can read back.
  std::string seal(std::string bytes) const;
  static bool is_sealed(std::string_view bytes);

 private:
  Values values_;
};

/// Those of this process's environment, arguments and saved call.
Secrets& known_secrets();

/// Adds those of `NAME=value` words, which take the place of any from the environment.
void note_secrets_among(const Strings& assignments);

/// A binary file of ours, with the known secrets put back.
class StoredFile {
 public:
  explicit StoredFile(const std::string& path);
  std::string_view bytes() const { return revealed_ ? *revealed_ : file_.bytes(); }

 private:
  MappedFile file_;
  std::optional<std::string> revealed_;
};

}  // namespace mk2ninja
