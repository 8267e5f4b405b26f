#include "mk2ninja/ninja/ninja_process.h"

#include "mk2ninja/host/system.h"

namespace mk2ninja {

const std::optional<ProcessView>& find_launcher() {
  static const std::optional<ProcessView> launcher = [] {
    const std::optional<ProcessView> self = ProcessView::self();
    std::optional<ProcessView> parent = self ? self->parent() : std::nullopt;
    return parent && is_one_of(parent->name(), {"sh", "dash", "bash"}) ? parent->parent() : parent;
  }();
  return launcher;
}

std::string ninja_run_id() {
  if (const std::optional<ProcessView>& launcher = find_launcher()) return launcher->identity();
  // An id alone may repeat, so it holds only for some seconds. A new one merely costs a check.
  return concat(std::to_string(parent_process_id()), " ",
                std::to_string(precise_clock() / (10 * kSecond)));
}

NinjaCall NinjaCall::parse(const Strings& words) {
  NinjaCall call;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!word.starts_with('-')) call.goals.push_back(word);
    if (!word.starts_with('-') || word.starts_with("--")) continue;
    const std::size_t letter = word.find_first_of("jklCfdtw");  // Those that take a value.
    if (letter == kNotFound) continue;
    std::string value = word.substr(letter + 1);
    if (value.empty() && i + 1 < words.size()) value = words[++i];
    const auto number = parse_integer(value);
    if (word[letter] == 'j' && number) {
      call.jobs = static_cast<int>(std::clamp<std::int64_t>(*number, 0, 60'000));
    }
    if (word[letter] == 'k') call.keeps_going = number != 1;
  }
  return call;
}

std::optional<NinjaProcess> NinjaProcess::find() {
  const std::optional<ProcessView>& launcher = find_launcher();
  if (!launcher || (!contains(launcher->name(), "ninja") && !contains(launcher->name(), "samu"))) {
    return std::nullopt;
  }
  return NinjaProcess{*launcher, NinjaCall::parse(launcher->arguments())};
}

}  // namespace mk2ninja
