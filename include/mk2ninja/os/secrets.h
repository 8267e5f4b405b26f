// Keeps the values of variables such as TOKEN out of the files in a tree, which people pack, copy
// and publish. A file has a placeholder wherever such a value would show.
//
//     curl -H 'Bearer abc123'      curl -H 'Bearer @mk2ninja-secret:TOKEN:0@'
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"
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

// A file that shows a value from the user's environment is for that user alone, since the value
// may be a secret.

/// The values that these variables are set to, apart from empty ones.
Strings values_in(const EnvironmentChanges& variables);

/// Tells whether a value shows in the content of a file, which may spell it in a way of its own.
using ValueSearch = bool (*)(std::string_view value, std::string_view content);
/// Finds a value even if it has been quoted or escaped there.
bool shows_in_any_quoting(std::string_view value, std::string_view content);

/// Who may read a file that has this content.
Visibility visibility_of_content(std::string_view content, const Strings& private_values,
                                 ValueSearch shows = shows_in_any_quoting);

/// The values of an environment that may be secrets: all but those of PATH and its like.
class PrivateValues {
 public:
  explicit PrivateValues(const Environment& environment);

  /// `text` with `${NAME}` for each value. One of up to three characters turns up by chance, and
  /// counts only if `written`, the text that this was expanded from, names its variable.
  std::string mask(std::string_view text, std::string_view written) const;

 private:
  struct Value {
    std::string name;
    std::string text;
  };
  std::vector<Value> values_;  // The longest first, since one may hold another.
};

}  // namespace mk2ninja
