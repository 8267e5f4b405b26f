#include "mk2ninja/reuse/journal.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

void Journal::open(const std::string& state_folder, Observer& observer, Console& console,
                   bool traces_all) {
  *this = {};
  files_.emplace(state_folder);
  directory_ = current_directory();
  traces_all_ = traces_all;
  observer_ = &observer;
  console_ = &console;
  observer.start_history();
  console.copy_into(&output_);
}

void Journal::note(const NotCacheable& not_cacheable) {
  if (not_cacheable && wants_facts()) {
    // While recipes change the directories, a history would have them read again and again.
    observer_->drop_history();
    console_->copy_into(nullptr);
  }
  not_cacheable_.raise(not_cacheable);
}

void Journal::add_step(Footprint footprint, std::uint32_t day) {
  if (!wants_facts()) return;
  files_->add(std::move(footprint));
  if (day != 0 && (day_ == 0 || day < day_)) day_ = day;
}

Place Journal::look(std::string_view path) {
  Place place = files_->look(directory_, path);
  if (place.area == Place::Area::system) note({MissReason::special_file, place.path});
  return place;
}

void Journal::note_content(const std::string& path) {
  if (wants_facts()) files_->will_read(look(path));
}

void Journal::note_state_file(const std::string& path) {
  if (wants_facts()) files_->add_stamp(absolute_path(directory_, path));
}

void Journal::will_write(const std::string& path) {
  if (!wants_facts()) return;
  const Place place = look(path);
  if (place.path == "/dev/null") return;
  if (place.area != Place::Area::files || (place.now.exists() && !place.now.is_regular())) {
    note({MissReason::special_file, place.path});
  } else if (!files_->will_write(place)) {
    note({MissReason::too_large, place.path});
  }
}

void Journal::add_time(std::string_view path, Time time, bool is_compared) {
  const Place place = look(path);
  if (place.fact == nullptr) {
    if (time != kMissing && place.area == Place::Area::files)
      note({MissReason::unstable, place.path});
    return;
  }
  const bool matters = is_compared || !(place.now.is_directory() || place.fact->written_at != 0);
  place.fact->needs_time |= matters;
  place.fact->is_disputed |= matters ? place.now.stamp.modified != time : time == kMissing;
}

void Journal::add_file(const FileFact& file) {
  const Stamp& stamp = file.state.stamp;
  if (file.needs_time) return add_time(file.path, stamp.modified, true);
  const Place place = look(file.path);
  FootprintFile* fact = place.fact;
  if (fact == nullptr || !place.now.is_regular()) {
    return add_time(file.path, stamp.modified, false);
  }
  if (fact->written_at != 0) return;
  fact->is_disputed |=
      place.now.stamp != stamp || (fact->content != 0 && fact->content != file.content);
  fact->needs_content = true;
  fact->content = file.content;
  fact->was_recent |= file.was_recent;
}

void Journal::add_directory(const DirectoryFact& directory) {
  const Place place = look(directory.path.text());
  if (!place.now.is_directory() && directory.found.empty()) return;
  // What `?` and `[a-z]` match depends on the locale, and the make above may have another.
  const auto depends_on_locale = [](const std::string& wildcard) {
    return wildcard.find_first_of("?[") != kNotFound;
  };
  ListingFact listing{directory, std::any_of(directory.wildcards.begin(), directory.wildcards.end(),
                                             depends_on_locale)};
  listing.asked.path = Name(place.path);
  if (listing.is_whole) listing.digest = Listing(place.path.c_str()).digest();
  files_->add_listing(std::move(listing));
}

void Journal::add_stage(const Stage& stage) {
  for (const FileFact& file : stage.files) add_file(file);
  for (const DirectoryFact& directory : stage.directories) add_directory(directory);
  for (const auto& [path, result] : stage.real_paths) {
    const Place place = look(path);
    if (result != (place.now.exists() ? place.path : "")) note({MissReason::unstable, path});
  }
}

Record Journal::close() {
  if (observer_->has_read_a_stream()) note({MissReason::input});
  console_->copy_into(nullptr);
  Record record{.has_sub_make = true};
  if (wants_facts()) {
    for (const Stage& stage : observer_->take_history()) add_stage(stage);
    for (const auto& [path, time] : times_) add_time(path.text(), time, compared_.contains(path));
    record.footprint = files_->finish();
    record.output = std::move(output_);
    record.day = day_;
  }
  record.not_cacheable = not_cacheable_;
  files_.reset();
  return record;
}

}  // namespace mk2ninja
