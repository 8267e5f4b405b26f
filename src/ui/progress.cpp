#include "mk2ninja/ui/progress.h"

#include <fmt/format.h>

namespace mk2ninja {
namespace {

constexpr Time kLongRunning = 3 * kSecond;

double in_seconds(Time duration) { return static_cast<double>(duration) / kSecond; }

std::string in_whole_seconds(Time duration) {
  return fmt::format("{:.0f} s", in_seconds(duration));
}

std::string as_on_a_watch(Time duration) {
  const Time seconds = duration / kSecond;
  return fmt::format("{}{:02}:{:02}", seconds >= 3600 ? fmt::format("{}:", seconds / 3600) : "",
                     seconds / 60 % 60, seconds % 60);
}

}  // namespace

void Progress::job_started(std::string_view label, Hash signature) {
  const Time now = clock_.monotonic();
  if (started_++ == 0) first_start_ = now;
  running_.push_back({std::string(label), signature, now});
  forecast_.job_started(signature, now);
}

void Progress::job_ended(std::string_view label, bool has_made_file) {
  const auto job = std::ranges::find(running_, label, &Running::label);
  if (job == running_.end()) return;
  forecast_.job_ended(job->signature, clock_.monotonic());
  running_.erase(job);
  if (!has_made_file) return;
  ++made_;
  last_made_ = label;
}

std::string Progress::expand(std::string_view format, std::size_t finished,
                             std::size_t total) const {
  if (const std::string* own = environment_.find("NINJA_STATUS")) format = *own;
  const Time now = clock_.monotonic();
  const Time elapsed = std::max<Time>(now - first_start_, 1);
  const std::optional<Time> left =
      running_.empty() && finished == total ? 0 : forecast_.time_left(now);
  const std::size_t started = std::min(finished + running_.size(), total);
  const auto percent = [](auto part, auto whole) {
    return fmt::format("{:3}%", whole == 0 ? 0 : 100 * part / whole);
  };
  const std::string rate =
      fmt::format("{:.1f}", static_cast<double>(finished) / in_seconds(elapsed));
  const std::pair<char, std::string> values[] = {
      {'%', "%"},
      {'s', std::to_string(started)},
      {'t', std::to_string(total)},
      {'r', std::to_string(running_.size())},
      {'u', std::to_string(total - started)},
      {'f', std::to_string(finished)},
      {'p', percent(finished, total)},
      {'o', rate},
      {'c', rate},
      {'e', fmt::format("{:.3f}", in_seconds(elapsed))},
      {'w', as_on_a_watch(elapsed)},
      {'E', left ? fmt::format("{:.3f}", in_seconds(*left)) : "?"},
      {'W', left ? as_on_a_watch(*left) : "?"},
      {'P', left ? percent(elapsed, elapsed + *left) : "  0%"},
  };
  std::string text;
  for (std::size_t at = 0; at < format.size(); ++at) {
    const char letter = format[at] == '%' && at + 1 < format.size() ? format[at + 1] : '\0';
    const auto* value = std::ranges::find(values, letter, &std::pair<char, std::string>::first);
    text += value != std::end(values) ? value->second : std::string(1, format[at]);
    if (value != std::end(values)) ++at;
  }
  return text;
}

std::string Progress::present_status(std::string_view format) const {
  const Time now = clock_.monotonic();
  const Time longest = now - running_.front().since;
  const bool is_long = longest >= kLongRunning;
  Strings notes;
  if (is_long) notes.push_back("running for " + in_whole_seconds(longest));
  const Time left = forecast_.time_left(now).value_or(0);
  if (left > kSecond / 2 && environment_.find("NINJA_STATUS") == nullptr) {
    notes.push_back(in_whole_seconds(left) + " left");
  }
  return concat(expand(format, started_ - running_.size(), total()),
                (is_long ? running_.front() : running_.back()).label,
                notes.empty() ? "" : concat(" (", join(notes, ", "), ")"));
}

std::string Progress::last_status(std::string_view format) const {
  return expand(format, started_ - running_.size(), started_) + last_made_;
}

std::string Progress::logged_status() const {
  const std::optional<std::size_t> to_end = forecast_.jobs_to_end();
  return expand(to_end ? "[%f/%t] " : "[%f] ", made_, made_ + to_end.value_or(running_.size())) +
         last_made_;
}

}  // namespace mk2ninja
