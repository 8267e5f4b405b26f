// The functions on strings, lists of words and file names.
#include <bit>

#include "functions.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/file_names.h"

namespace mk2ninja {
namespace {

void subst(const Call& call) {
  const std::string& from = call.arguments[0];
  const std::string& to = call.arguments[1];
  std::string_view text = call.arguments[2];
  for (std::size_t at = 0; !from.empty() && (at = text.find(from)) != kNotFound;) {
    call.out.append(text.substr(0, at)).append(to);
    call.evaluator.check_size(call.out.size());
    text.remove_prefix(at + from.size());
  }
  call.out += text;
  if (from.empty()) call.out += to;
}

void patsubst(const Call& call) {
  check_growth(call.evaluator, call.arguments[2], call.arguments[1].size());
  substitute_words(Pattern(call.arguments[0]), Pattern(call.arguments[1]), call.arguments[2],
                   call.out);
}

void strip(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) writer.add(word);
}

void findstring(const Call& call) {
  if (contains(call.arguments[1], call.arguments[0])) call.out += call.arguments[0];
}

/// The patterns of a `$(filter)`. Many plain words go into a hash table.
class PatternList {
 public:
  explicit PatternList(std::string_view text) {
    for (const std::string_view word : Words(text)) {
      if (contains(word, '%')) {
        patterns_.emplace_back(word);
      } else {
        literals_.push_back(word);
      }
    }
    if (literals_.size() <= kFew) return;
    slots_.resize(std::bit_ceil(literals_.size() * 2));
    for (std::uint32_t i = 0; i < literals_.size(); ++i) slot_of(literals_[i]) = i + 1;
  }

  bool matches(std::string_view word) {
    if (slots_.empty() ? has(literals_, word) : slot_of(word) != 0) return true;
    return std::ranges::any_of(patterns_,
                               [word](const Pattern& each) { return each.matches(word); });
  }

 private:
  static constexpr std::size_t kFew = 8;

  std::uint32_t& slot_of(std::string_view word) {
    for (std::size_t at = hash_bytes(word);; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || literals_[slot - 1] == word) return slot;
    }
  }

  std::vector<Pattern> patterns_;
  std::vector<std::string_view> literals_;
  std::vector<std::uint32_t> slots_;
};

template <bool KeepsMatches>
void filter(const Call& call) {
  if (call.arguments[1].empty()) return;
  WordWriter writer(call.out);
  if (const std::string_view only = call.arguments[0];
      first_word(only) == only && !contains(only, '%')) {
    for (const std::string_view word : Words(call.arguments[1])) {
      if ((word == only) == KeepsMatches) writer.add(word);
    }
    return;
  }
  PatternList patterns(call.arguments[0]);
  for (const std::string_view word : Words(call.arguments[1])) {
    if (patterns.matches(word) == KeepsMatches) writer.add(word);
  }
}

void sort(const Call& call) {
  std::vector<std::string_view> words;
  for (const std::string_view word : Words(call.arguments[0])) words.push_back(word);
  // Make compares the first bytes as plain chars, so that non-ASCII words come first.
  std::ranges::sort(words, [](std::string_view a, std::string_view b) {
    return a[0] != b[0] ? a[0] < b[0] : a < b;
  });
  words.erase(std::unique(words.begin(), words.end()), words.end());
  WordWriter writer(call.out);
  for (const std::string_view word : words) writer.add(word);
}

std::int64_t number_argument(const Call& call, std::size_t index, std::string_view function) {
  const std::string& text = call.arguments[index];
  std::string_view digits = trim(text);
  if (digits.size() > 1 && digits[0] == '+' && is_digit(digits[1])) digits.remove_prefix(1);
  if (const auto number = parse_integer(digits)) return *number;
  const std::string what = concat("invalid ", index == 0 ? "first" : "second", " argument to '",
                                  function, "' function: ");
  if (digits.empty()) call.evaluator.fail(what + "empty value");
  const bool numeric =
      is_digit(digits.back()) &&
      std::all_of(digits.begin() + (digits[0] == '-' ? 1 : 0), digits.end(), is_digit);
  call.evaluator.fail(concat(what, "'", text, numeric ? "' out of range" : "'"));
}

void word(const Call& call) {
  std::int64_t index = number_argument(call, 0, "word");
  if (index < 1) call.evaluator.fail("first argument to 'word' function must be greater than 0");
  for (const std::string_view each : Words(call.arguments[1])) {
    if (--index > 0) continue;
    call.out += each;
    return;
  }
}

void wordlist(const Call& call) {
  const std::int64_t first = number_argument(call, 0, "wordlist");
  if (first < 1) {
    call.evaluator.fail(
        concat("invalid first argument to 'wordlist' function: '", std::to_string(first), "'"));
  }
  const std::int64_t last = number_argument(call, 1, "wordlist");
  if (last < 0) {
    call.evaluator.fail(
        concat("invalid second argument to 'wordlist' function: '", std::to_string(last), "'"));
  }
  const char* begin = nullptr;
  const char* end = nullptr;
  std::int64_t index = 0;
  for (const std::string_view each : Words(call.arguments[2])) {
    if (++index > last) break;
    if (index == first) begin = each.data();
    end = each.data() + each.size();
  }
  if (begin != nullptr) call.out.append(begin, end);
}

void words(const Call& call) {
  std::size_t count = 0;
  for ([[maybe_unused]] const std::string_view each : Words(call.arguments[0])) ++count;
  call.out += std::to_string(count);
}

void firstword(const Call& call) { call.out += first_word(call.arguments[0]); }

void lastword(const Call& call) {
  const std::string_view text = trim_right(call.arguments[0]);
  std::size_t start = text.size();
  while (start > 0 && !is_space(text[start - 1])) --start;
  call.out += text.substr(start);
}

void join_lists(const Call& call) {
  std::string_view left = call.arguments[0];
  std::string_view right = call.arguments[1];
  WordWriter writer(call.out);
  while (true) {
    const std::string_view head = take_word(left);
    const std::string_view tail = take_word(right);
    if (head.empty() && tail.empty()) return;
    writer.next().append(head).append(tail);
  }
}

// The functions on file names.

template <std::string_view (*Part)(std::string_view)>
void part_of_each(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) writer.add(Part(word));
}

std::string_view directory_or_dot(std::string_view path) {
  return contains(path, '/') ? directory_part(path) : "./";
}

void suffix(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    if (const std::string_view found = suffix_of(word); !found.empty()) writer.add(found);
  }
}

template <bool InFront>
void add_to_each(const Call& call) {
  const std::string_view addition = call.arguments[0];
  check_growth(call.evaluator, call.arguments[1], addition.size());
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[1])) {
    writer.next().append(InFront ? addition : word).append(InFront ? word : addition);
  }
}

void wildcard(const Call& call) {
  if (trim(call.arguments[0]).empty() || call.evaluator.defers_looking(Deferred::wildcard)) return;
  WordWriter writer(call.out);
  for (const std::string& path : existing_files(call.evaluator, call.arguments[0])) {
    writer.add(path);
  }
}

void realpath(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    if (call.evaluator.defers_looking(Deferred::realpath)) return;
    const std::string path = call.evaluator.observer.resolve_links(std::string(word));
    if (!path.empty()) writer.add(path);
  }
}

void abspath(const Call& call) {
  const std::string directory = Observer::working_directory();
  check_growth(call.evaluator, call.arguments[0], directory.size());
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    writer.add(absolute_path(directory, word));
  }
}

constexpr Function kTextFunctions[] = {
    {{"subst", 3, 3}, subst},
    {{"patsubst", 3, 3}, patsubst},
    {{"strip", 0, 1}, strip},
    {{"findstring", 2, 2}, findstring},
    {{"filter", 2, 2}, filter<true>},
    {{"filter-out", 2, 2}, filter<false>},
    {{"sort", 0, 1}, sort},
    {{"word", 2, 2}, word},
    {{"wordlist", 3, 3}, wordlist},
    {{"words", 0, 1}, words},
    {{"firstword", 0, 1}, firstword},
    {{"lastword", 0, 1}, lastword},
    {{"join", 2, 2}, join_lists},
    {{"dir", 0, 1}, part_of_each<directory_or_dot>},
    {{"notdir", 0, 1}, part_of_each<file_part>},
    {{"basename", 0, 1}, part_of_each<without_suffix>},
    {{"suffix", 0, 1}, suffix},
    {{"addprefix", 2, 2}, add_to_each<true>},
    {{"addsuffix", 2, 2}, add_to_each<false>},
    {{"wildcard", 0, 1}, wildcard},
    {{"realpath", 0, 1}, realpath},
    {{"abspath", 0, 1}, abspath},
};

}  // namespace

std::span<const Function> text_functions() { return kTextFunctions; }

}  // namespace mk2ninja
