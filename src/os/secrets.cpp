#include "mk2ninja/os/secrets.h"

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kPlaceholder = "@mk2ninja-secret:";
constexpr std::string_view kSeal = "mk2ninja sealed\n";
constexpr std::size_t kShortestFound = 4;

/// The whole value, and then the stretches of it that no quoting changes.
std::vector<std::string_view> pieces_of(std::string_view value) {
  constexpr std::string_view kQuoted = "\\'\"$ \t\r\n";
  std::vector<std::string_view> pieces{value};
  for (const std::string_view stretch : split(value, kQuoted)) {
    if (stretch != value) pieces.push_back(stretch);
  }
  return pieces;
}

struct Placeholder {
  std::size_t start = 0;
  std::size_t end = 0;
  std::string_view name;
  std::size_t piece = 0;

  static std::string format(std::string_view name, std::size_t piece) {
    return concat(kPlaceholder, name, ":", std::to_string(piece), "@");
  }

  static std::optional<Placeholder> find(std::string_view text, std::size_t from) {
    const std::size_t start = text.find(kPlaceholder, from);
    const std::size_t end = start != kNotFound ? text.find('@', start + 1) : kNotFound;
    if (end == kNotFound) return std::nullopt;
    const std::string_view inside = text.substr(0, end).substr(start + kPlaceholder.size());
    const std::size_t colon = inside.rfind(':');
    return Placeholder{
        start, end + 1, inside.substr(0, colon),
        static_cast<std::size_t>(parse_integer(inside.substr(colon + 1)).value_or(-1))};
  }
};

/// One text to look for, and what takes its place.
struct Replacement {
  std::string from;
  std::string to;
  std::size_t next = 0;
};

/// A shorter value turns up in a text by chance.
constexpr std::size_t kShortestTelling = 4;

bool may_hold_secret(std::string_view name) {
  return !guess::is_ambient(name) && !is_set_by_make(name) && name != "MAKE" &&
         !name.starts_with("MK2NINJA_");
}

bool is_named_in(std::string_view written, std::string_view name) {
  return contains(written, concat("$(", name, ")")) || contains(written, concat("${", name, "}"));
}

}  // namespace

void Secrets::add(std::string_view name, std::string_view value) {
  if (!value.empty() && guess::is_secret(name)) values_[std::string(name)] = value;
}

void Secrets::add(const Environment& environment) {
  for (const auto& [name, value] : environment.entries()) add(name, value);
}

void Secrets::add_assignment(std::string_view word) {
  const std::size_t sign = word.find('=');
  if (sign == kNotFound || word.starts_with('-')) return;
  std::string name(trim(word.substr(0, word.find_first_of(":+?!="))));
  const std::string_view value = trim_left(word.substr(sign + 1));
  while (values_.contains(name) && values_[name] != value) name += '+';
  add(name, value);
}

void Secrets::add(const Secrets& others) {
  for (const auto& [name, value] : others.values_) values_[name] = value;
}

Hash Secrets::digest() const {
  Hash hash = 0;
  for (const auto& [name, value] : values_) hash = hash_bytes(concat(name, "=", value), hash);
  return hash;
}

std::string Secrets::conceal(std::string_view text) const {
  std::vector<Replacement> replacements;
  for (const auto& [name, value] : values_) {
    const std::vector<std::string_view> pieces = pieces_of(value);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const bool is_short = pieces[i].size() < kShortestFound;
      if (is_short && i > 0) continue;
      const std::string before = is_short ? name + "=" : "";
      const std::string from = concat(before, pieces[i]);
      replacements.push_back({from, before + Placeholder::format(name, i), text.find(from)});
    }
  }
  const auto comes_first = [](const Replacement& a, const Replacement& b) {
    return a.next != b.next ? a.next < b.next : a.from.size() > b.from.size();
  };
  std::string result;
  std::size_t copied = 0;
  while (!replacements.empty()) {
    const Replacement& first = *std::ranges::min_element(replacements, comes_first);
    if (first.next == kNotFound) break;
    result.append(text.substr(copied, first.next - copied)).append(first.to);
    copied = first.next + first.from.size();
    for (Replacement& each : replacements) {
      if (each.next < copied) each.next = text.find(each.from, copied);
    }
  }
  return result.append(text.substr(copied));
}

std::string Secrets::conceal_value(std::string_view name, std::string_view value) const {
  const auto own = values_.find(name);
  return own != values_.end() && own->second == value ? Placeholder::format(name, 0)
                                                      : conceal(value);
}

bool Secrets::shows_in(std::string_view value) const {
  const auto is_it = [value](const auto& each) { return each.second == value; };
  return conceal(value) != value || std::ranges::any_of(values_, is_it);
}

std::string Secrets::reveal(std::string_view text) const {
  std::string result;
  std::size_t copied = 0;
  for (auto found = Placeholder::find(text, 0); found;
       found = Placeholder::find(text, found->end)) {
    const auto secret = values_.find(found->name);
    if (secret == values_.end()) continue;
    const std::vector<std::string_view> pieces = pieces_of(secret->second);
    if (found->piece >= pieces.size()) continue;
    result.append(text.substr(copied, found->start - copied)).append(pieces[found->piece]);
    copied = found->end;
  }
  return result.append(text.substr(copied));
}

std::optional<std::string> Secrets::first_concealed(std::string_view text) {
  const std::optional<Placeholder> found = Placeholder::find(text, 0);
  return found ? std::optional(std::string(found->name)) : std::nullopt;
}

std::string Secrets::seal(std::string bytes) const {
  if (empty()) return bytes;
  const std::string concealed = conceal(bytes);
  return concealed == bytes ? std::move(bytes) : concat(kSeal, concealed);
}

bool Secrets::is_sealed(std::string_view bytes) { return bytes.starts_with(kSeal); }

Secrets& known_secrets() {
  static Secrets secrets;
  return secrets;
}

void note_secrets_among(const Strings& assignments) {
  Secrets given;
  for (const std::string& word : assignments) given.add_assignment(word);
  known_secrets().add(given);
}

StoredFile::StoredFile(const std::string& path) : file_(path) {
  if (!Secrets::is_sealed(file_.bytes())) return;
  revealed_ = known_secrets().reveal(file_.bytes().substr(kSeal.size()));
}

Strings values_in(const EnvironmentChanges& variables) {
  Strings values;
  for (const auto& [name, value] : variables) {
    if (value && !value->empty()) values.push_back(*value);
  }
  return values;
}

bool shows_in_any_quoting(std::string_view value, std::string_view content) {
  // Quoting changes only these characters, so the longest stretch between them stays as it is.
  constexpr std::string_view kQuoted = "\\'\"$\r\n";
  std::string_view longest;
  for (const std::string_view stretch : split(value, kQuoted)) {
    if (stretch.size() > longest.size()) longest = stretch;
  }
  return contains(content, longest.empty() ? value : longest);
}

Visibility visibility_of_content(std::string_view content, const Strings& private_values,
                                 ValueSearch shows) {
  const bool shows_any = std::ranges::any_of(
      private_values, [&](const std::string& value) { return shows(value, content); });
  return shows_any ? Visibility::owner_only : Visibility::shared;
}

PrivateValues::PrivateValues(const Environment& environment) {
  for (const auto& [name, value] : environment.entries()) {
    if (!value.empty() && may_hold_secret(name)) values_.push_back({name, value});
  }
  std::ranges::stable_sort(
      values_, [](const Value& a, const Value& b) { return a.text.size() > b.text.size(); });
}

std::string PrivateValues::mask(std::string_view text, std::string_view written) const {
  std::string masked(text);
  for (const Value& value : values_) {
    if (contains(masked, value.text) &&
        (value.text.size() >= kShortestTelling || is_named_in(written, value.name))) {
      masked = replace_all(masked, value.text, concat("${", value.name, "}"));
    }
  }
  return masked;
}

}  // namespace mk2ninja
