#include "mk2ninja/exec/intermediates.h"

#include <array>
#include <bit>
#include <cerrno>
#include <cstddef>
#include <utility>

#include "mk2ninja/exec/goal.h"

namespace mk2ninja {
namespace {

// The hash is a form of Bob Jenkins's lookup3: three words take in twelve bytes at a time.
using HashState = std::array<std::uint32_t, 3>;

void mix(HashState& words) {
  std::size_t at = 0;
  for (const int bits : {4, 6, 8, 16, 19, 4}) {
    std::uint32_t& previous = words[(at + 2) % 3];
    words[at] = (words[at] - previous) ^ std::rotl(previous, bits);
    at = (at + 1) % 3;
    previous += words[at];
  }
}

void finish(HashState& words) {
  std::size_t at = 1;
  for (const int bits : {14, 11, 25, 16, 4, 14, 24}) {
    const std::uint32_t previous = words[at];
    at = (at + 1) % 3;
    words[at] = (words[at] ^ previous) - std::rotl(previous, bits);
  }
}

std::uint32_t hash_of(std::string_view name) {
  constexpr std::uint32_t kStart = 0xdeadbeef;
  HashState words{kStart, kStart, kStart};
  for (std::size_t at = 0; at < name.size(); ++at) {
    words[at / 4 % 3] += std::uint32_t{static_cast<unsigned char>(name[at])} << (at % 4 * 8);
    if (at % 12 == 11) mix(words);
  }
  finish(words);
  return words[2] + static_cast<std::uint32_t>(name.size() / 4 * 4);
}

/// Make lists the intermediate files that it removes in the order of its hash table of file names.
/// `known_files` is about how many names that table holds, which decides its size.
void sort_as_make_removes(std::vector<Node*>& files, std::size_t known_files) {
  std::size_t slots = 1024;
  while (known_files > slots - slots / 16) slots *= 2;
  // Of two names with one slot, the later goes on to the next free one.
  const auto place_of = [slots](const Node* file) {
    return std::pair(hash_of(file->name.text()) % slots, file->name.id());
  };
  std::sort(files.begin(), files.end(),
            [&](const Node* a, const Node* b) { return place_of(a) < place_of(b); });
}

}  // namespace

std::vector<Node*> Intermediates::take_removable() {
  std::vector<Node*> files = std::exchange(made_, {});
  std::erase_if(files, [this](const Node* node) {
    const Marks marks = node->marks;
    return !marks.intermediate || marks.secondary || marks.precious || marks.not_intermediate ||
           has(evaluator_.options.goals, node->name.text());
  });
  if (files.size() > 1) sort_as_make_removes(files, graph_.count_names());
  return files;
}

void Intermediates::remove(Occasion occasion) {
  const MakeOptions& options = evaluator_.options;
  const bool after_signal = occasion == Occasion::signal;
  if (options.question || options.touch || (after_signal && options.just_print)) return;

  std::string removed;
  for (const Node* node : take_removable()) {
    const std::string name = node->name.str();
    const int error = options.just_print ? 0 : disk_.remove(name);
    if (error == ENOENT) continue;
    if (after_signal) console_.warn(concat("*** Deleting intermediate file '", name, "'"));
    if (error != 0) console_.warn(concat("unlink: ", name, ": ", error_text(error)));
    removed += concat(" ", name);
  }
  if (removed.empty()) return;
  evaluator_.observer.disk_changes();
  if (!after_signal && console_.shows_commands() && !is_silent_run(evaluator_))
    console_.print("rm" + removed);
}

}  // namespace mk2ninja
