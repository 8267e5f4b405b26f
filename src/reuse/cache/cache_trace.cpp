#include "cache_trace.h"

namespace mk2ninja {

void CacheTrace::glance(const Place& place, int tool) {
  if (place.fact == nullptr) return;
  CacheUse& use = uses[place.fact];
  if (std::exchange(use.glancer, tool) != tool) use.glances = 0;
  ++use.glances;
}

std::optional<ContentFacts> CacheTrace::read(const Place& place) {
  if (place.fact == nullptr) return std::nullopt;
  CacheUse& use = uses[place.fact];
  if (use.is_written) {
    if (use.has_other_name) not_storable.raise(MissReason::hard_link, place.path);
    if (use.is_invented || !place.now.is_regular()) return std::nullopt;
    // It is too new to be remembered, so whoever wants to know more must read it.
    return ContentFacts{.has_compiler_marker = true, .may_call_stat = true};
  }
  use.is_read = true;
  if (!place.now.is_regular()) return std::nullopt;
  if (place.now.stamp.size > kLargestExamined) {
    use.needs_stamp = true;
    return ContentFacts{.may_call_stat = true};
  }
  const std::optional<ContentFacts> facts = memo.examine(place.path, place.fact->state.stamp);
  if (facts && !use.content) use.content = facts->digest;
  if (!facts || use.content != facts->digest) not_storable.raise(MissReason::unstable, place.path);
  return facts;
}

void CacheTrace::see_stamp(const Place& place, bool unless_read) {
  CacheUse& use = uses[place.fact];
  if (unless_read) {
    use.needs_stamp_unless_read |= !use.is_written;
  } else if (use.is_written) {
    not_storable.raise(MissReason::own_stamp, place.path);
  } else {
    use.needs_stamp = true;
  }
}

// A file that the command has written is the newer one in any run.
void CacheTrace::compare_ages(const Place& first, const Place& second) {
  if (uses[first.fact].is_written || uses[second.fact].is_written) return;
  compared.emplace(first.path, second.path);
}

void CacheTrace::list(const std::string& directory, bool is_in_order) {
  const auto [entry, is_new] = listed.try_emplace(directory);
  if (is_new) entry->second.entries = entries_of(directory);
  entry->second.is_in_order |= is_in_order;
}

void CacheTrace::will_write(const FileWrite& write) {
  using enum FileWrite::Kind;
  const Place& place = write.place;
  if (write.kind <= touch) read(place);
  if (write.kind <= overwrite && place.now.has_other_names()) {
    not_storable.raise(MissReason::hard_link, place.path);
  }
  // Once it is gone, nothing could tell where it led.
  if (CacheUse& use = uses[place.fact]; place.now.is_link() && !use.is_written) {
    use.content = digest_of(link_target(place.path).value_or(""));
  }
}

void CacheTrace::wrote(const FileWrite& write, int tool) {
  using enum FileWrite::Kind;
  const FootprintFile& fact = *write.place.fact;
  CacheUse& use = uses[&fact];
  if (!std::exchange(use.is_written, true)) {
    const bool was_asked = use.is_read || use.needs_stamp || use.needs_stamp_unless_read ||
                           fact.lookups > (use.glancer == tool ? use.glances : 1) ||
                           listed.contains(parent_directory(fact.path));
    if (!was_asked) use.needs = write.needs;
    use.permissions = write.permissions;
    use.is_invented = write.is_invented;
    if (write.kind == FileWrite::Kind::append) use.appended = 0;
    if (use.has_other_name) not_storable.raise(MissReason::hard_link, fact.path);
  } else if (use.needs == Question::Kind::directory && write.kind != keep_directory) {
    use.needs = Question::Kind::state;
  }
  if (write.kind != FileWrite::Kind::append) use.appended.reset();
  use.is_replaced |= write.kind == replace;
  use.has_new_time |= write.kind == touch || write.kind == overwrite;
  use.may_have_new_time |= write.kind == edit;
  if (write.kind == replace) use.has_other_name = false;
  if (write.source == nullptr) return;
  CacheUse& source = uses[write.source];
  source.was_moved_away |= !write.is_link && !source.is_written;
  source.has_other_name |= write.is_link && !source.is_written;
  use.has_other_name = source.has_other_name;
}

void CacheTrace::append(const FootprintFile* fact, std::size_t count) {
  CacheUse& use = uses[fact];
  use.has_new_time = true;
  if (use.appended) *use.appended += count;
}

void CacheTrace::show_to_shell(std::string_view text) {
  names_other_process |= contains(text, "$!") || contains(text, "BASHPID");
  const auto is_there = [text](const std::string& word) { return has_whole_word(text, word); };
  depends_on_tree =
      depends_on_tree || contains(text, tree) || std::ranges::any_of(words_for_tree, is_there);
}

const CacheUse& CacheTrace::use_of(const FootprintFile& fact) const {
  static const CacheUse only_asked;
  const auto found = uses.find(&fact);
  return found != uses.end() ? found->second : only_asked;
}

bool has_number(std::string_view text, const std::function<bool(std::string_view)>& is_wanted) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    for (end = start; end < text.size() && is_digit(text[end]);) ++end;
    if (end > start + 1 && is_wanted(text.substr(start, end - start))) return true;
  }
  return false;
}

}  // namespace mk2ninja
