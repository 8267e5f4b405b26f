#include "mk2ninja/facts/observer.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/archive.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {
namespace {

std::string without_escapes(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\' && i + 1 < text.size()) ++i;
    plain += text[i];
  }
  return plain;
}

}  // namespace

void Observer::start_recording() {
  restart_stages();
  recording_ = true;
}

const Observations& Observer::observations() {
  close_stage();
  return stages_;
}

Observations Observer::take_observations() {
  recording_ = false;
  return restart_stages();
}

void Observer::start_history() {
  take_observations();
  history_.emplace();
}

void Observer::add_to_history(Observations observations) {
  if (!history_) return;
  for (Stage& stage : observations) {
    history_->push_back(
        {std::move(stage.files), std::move(stage.directories), std::move(stage.real_paths)});
  }
}

Observations Observer::take_history() {
  if (!history_) return {};
  if (!recording_) restart_stages();
  return *std::exchange(history_, std::nullopt);
}

void Observer::drop_history() {
  history_.reset();
  if (recording_) return;
  open_facts_.clear();
  stages_.assign(1, {});
}

Observations Observer::restart_stages() {
  close_stage();
  if (history_) add_to_history(stages_);
  return std::exchange(stages_, Observations(1));
}

FileContent Observer::read(Name path) {
  FileContent content = read_ahead(path.c_str());
  note_read(path, content);
  return content;
}

void Observer::note_read(Name path, const FileContent& content, bool is_depfile) {
  if (!is_recording()) return;
  read_a_stream_ |= content.is_stream;
  std::vector<FileFact>& files = stages_.back().files;
  files.push_back(FileFact::of_content(path.str(), content.stamp, hash_bytes(content.text),
                                       content.has_weak_stamp(host_.disk.now())));
  files.back().is_depfile = is_depfile;
}

void Observer::note_time(Name path) {
  if (is_recording()) stages_.back().files.push_back(time_fact(path));
}

std::string Observer::working_directory() { return current_directory(); }

void Observer::note_time_in_history(Name path) {
  if (history_) history_->push_back({.files = {time_fact(path)}});
}

bool Observer::exists(std::string_view path) {
  if (is_recording()) {
    // `d/`, `d/.` and `d/..` exist when `d` does, and leads to a directory.
    std::string_view entry = path;
    while (contains(entry, '/') && entry != "/" && is_one_of(file_part(entry), {"", ".", ".."})) {
      entry = parent_directory(entry);
    }
    if (entry != path) resolve_links(std::string(path));
    fact_about(Name(parent_directory(entry))).names.push_back(hash_bytes(file_part(entry)));
  }
  return directories_.exists(path);
}

bool Observer::is_directory(const std::string& path) {
  if (is_recording()) exists(path);
  return host_.disk.state(path.c_str(), Links::follow).is_directory();
}

Strings Observer::members_of(const std::string& archive) {
  note_time(Name(archive));
  return archive_members(archive);
}

bool Observer::has_member(const ArchiveMember& name) {
  note_time_in_history(Name(name.archive));
  return member_time(name) != kMissing;
}

std::optional<std::string> Observer::home_of(const std::string& user) {
  // Asking again would cost each check a process, so the file of accounts stands for the answer.
  if (is_recording()) read(Name(kAccountsFile));
  return look_up_home(user, host_.processes);
}

void Observer::note_wildcard(Name directory, std::string_view wildcard) {
  if (!is_recording()) return;
  Strings& wildcards = fact_about(directory).wildcards;
  if (!has(wildcards, wildcard)) wildcards.emplace_back(wildcard);
}

Strings Observer::glob(std::string_view wildcard) {
  Strings found;
  glob_below("", wildcard, found);
  sort_by_locale(found);
  if (is_recording() && has_wildcard(wildcard)) stages_.back().locale = locale_name();
  return found;
}

void Observer::glob_below(const std::string& prefix, std::string_view rest, Strings& found) {
  if (!has_wildcard(rest)) {
    std::string path = prefix + without_escapes(rest);
    if (exists(path)) found.push_back(std::move(path));
    return;
  }
  const std::string_view fixed = directory_part(rest.substr(0, rest.find_first_of("*?[")));
  const std::string base = prefix + without_escapes(fixed);
  rest.remove_prefix(fixed.size());
  const std::string part(rest.substr(0, rest.find('/')));
  rest.remove_prefix(part.size());

  const Name directory(parent_directory(base));
  note_wildcard(directory, part);
  if (is_recording() && rest.empty()) {
    if (Strings& parts = fact_about(directory).last_parts; !has(parts, part)) parts.push_back(part);
  }
  const Listing& listing = directories_.list(directory);
  const auto consider = [&](const Listing::Entry& entry) {
    if (!rest.empty() && !entry.may_be_directory) return;
    if (!matches_wildcard(part, entry.name)) return;
    if (is_own_entry(directory.text(), entry.name)) return;
    if (rest.empty()) {
      found.push_back(concat(base, entry.name));
    } else {
      glob_below(concat(base, entry.name, "/"), rest.substr(1), found);
    }
  };
  for (const Listing::Entry& entry : listing.entries()) consider(entry);
  if (part.starts_with('.') && listing.stamp().exists()) {
    consider({".", true});
    consider({"..", true});
  }
}

std::string Observer::resolve_links(const std::string& path) {
  std::string result = host_.disk.real_path(path).value_or("");
  if (is_recording()) stages_.back().real_paths.push_back({path, result});
  return result;
}

void Observer::perform(Effect& effect) {
  if (is_recording()) close_stage();
  if (!recall(effect)) effects_.perform(effect);
  if (!effect.is_message()) directories_.expire();
  if (!is_recording()) return;
  if (recording_) stages_.back().effect = effect;
  stages_.emplace_back();
}

void Observer::disk_changes() {
  if (!open_facts_.empty()) close_stage();
  directories_.expire();
}

bool Observer::recall(Effect& effect) {
  const auto adopt = [&effect](const Effect& earlier) {
    effect.output = earlier.output;
    effect.status = earlier.status;
  };
  const auto same = [&effect](const Effect& earlier) { return earlier.same_request(effect); };
  if (const auto done = std::ranges::find_if(replay_.done, same); done != replay_.done.end()) {
    adopt(*done);
    replay_.done.erase(done);
    return true;
  }
  return false;
}

DirectoryFact& Observer::fact_about(Name directory) {
  std::vector<DirectoryFact>& facts = stages_.back().directories;
  const auto [entry, added] = open_facts_.try_emplace(directory, facts.size());
  if (added) {
    const Listing& listing = directories_.list(directory);
    facts.push_back({directory, listing.was_recent(), listing.stamp()});
  }
  return facts[entry->second];
}

// The answers are worked out here, once for each directory, while the listings still stand.
void Observer::close_stage() {
  for (const auto& [key, index] : open_facts_) {
    DirectoryFact& fact = stages_.back().directories[index];
    sort_and_drop_repeats(fact.names);
    fact.found = fact.answer(directories_.list(fact.path));
  }
  open_facts_.clear();
}

}  // namespace mk2ninja
