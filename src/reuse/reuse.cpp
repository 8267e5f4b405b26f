#include "mk2ninja/reuse/reuse.h"

#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kDefaultGoalsWord = "default-goals";

/// Under -j the lines of a make come in any order, and its progress figures differ.
Strings lines_to_compare(const Record& record, Stream stream) {
  std::string text = record.output.text_of(stream);
  if (!record.has_sub_make) return {text};
  std::erase_if(text, [](char c) { return is_digit(c) || is_blank(c); });
  Strings lines;
  for (const std::string_view line : Words(text)) lines.emplace_back(line);
  std::ranges::sort(lines);
  return lines;
}

/// How the run differs from the record. Empty if it does not, or if its trace cannot tell.
std::string difference(const Record& record, const Record& run, std::string_view tree) {
  if (run.status != record.status) return "its exit status is another";
  if (run.result != record.result) return "its output is another";
  if (run.not_cacheable.reason >= MissReason::changes_files &&
      run.not_cacheable.reason != MissReason::cannot_trace) {
    return run.not_cacheable.describe(tree);
  }
  if (run.not_cacheable) return "";
  for (const Stream stream : {Stream::out, Stream::err}) {
    if (lines_to_compare(record, stream) != lines_to_compare(run, stream)) {
      return "its output is another";
    }
  }
  return run.footprint.touched_files() == record.footprint.touched_files()
             ? ""
             : "it rewrites other files";
}

}  // namespace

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

void Journal::add_step(Record step) {
  if (!wants_facts()) return;
  files_->add(std::move(step.footprint));
  if (step.day != 0 && (day_ == 0 || step.day < day_)) day_ = step.day;
  duration_ += step.duration;
  volatile_use_.add(step.volatile_use);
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
    if (time != kMissing && place.area == Place::Area::files) {
      note({MissReason::unstable, place.path});
    }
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
  ListingFact listing{directory, std::ranges::any_of(directory.wildcards, depends_on_locale)};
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
    record.duration = duration_;
    record.volatile_use = volatile_use_;
  }
  record.not_cacheable = not_cacheable_;
  files_.reset();
  return record;
}

Reuse::Reuse(Console& console, Environment& environment, Host host)
    : cache(environment), host_(host), console_(console) {
  for (const std::string_view word : Words(environment.get(kReuseVariable))) {
    if (word == kDefaultGoalsWord) {
      disabled_because_ = MissReason::none;
    } else if (word != word_for(ReuseMode::on)) {
      // Whoever sets it to something else does not want a step skipped.
      ask_for(word == word_for(ReuseMode::verify) ? ReuseMode::verify : ReuseMode::off);
    }
  }
  environment.unset(kReuseVariable);
}

void Reuse::use_state_folder(const std::string& folder) {
  if (folder.empty()) return;
  // Footprints name every file by its real path, so the folder must be known by that too.
  state_folder_ =
      join_path(real_path(std::string(parent_directory(folder))).value_or("/"), file_part(folder));
  store_.emplace(record_folder_in(folder));
  budget_.emplace(state_folder_, host_.clock);
  directory_ = current_directory();
}

void Reuse::begin_build() const {
  if (!store_) return;
  try {
    mark_as_state_folder(state_folder_);  // The user may have made the folder.
  } catch (const Error&) {
    // Nothing else can be written there either.
  }
  prune_caches(state_folder_);
  if (is_on()) budget_->begin_build();
}

void Reuse::close() {
  if (is_on()) budget_->settle();
}

std::string Reuse::surroundings_of(const Launch& launch) {
  if (surroundings_.empty()) surroundings_ = describe_surroundings();
  const auto [input, output, errors] = launch.standard_descriptors();
  return concat(surroundings_, is_terminal(output) ? "t" : "-", is_terminal(errors) ? "t" : "-");
}

StepKey Reuse::key_of(std::string_view kind, const Launch& launch) {
  Hash key = hash_bytes(concat(kind, "\n", surroundings_of(launch), "\n", directory_));
  key = hash_bytes(std::to_string(launch.arguments.size()), key);
  for (const std::string& argument : launch.arguments) key = hash_bytes(argument, key);
  for (const std::string& entry : launch.environment) {
    if (const std::string part = part_in_key(entry); !part.empty()) key = hash_bytes(part, key);
  }
  return {key, VolatileInputs(launch)};
}

void Reuse::pass_on(Launch& launch) const {
  cache.pass_on(launch);
  Strings words;
  if (mode_ != ReuseMode::on) words.emplace_back(word_for(mode_));
  if (is_on() && disabled_because_ == MissReason::none) words.emplace_back(kDefaultGoalsWord);
  // A makefile can export a mode of its own, which then stays.
  launch.export_by_default(kReuseVariable, join(words, " "));
}

void Reuse::replay_output(const Transcript& output) const {
  for (const Transcript::Piece& piece : output.pieces) console_.write(piece.stream, piece.text);
}

void Reuse::verify(Location location, std::string_view label, const Record& record,
                   const Record& run) {
  complain(location, label, difference(record, run, parent_directory(state_folder_)));
}

void Reuse::complain(Location location, std::string_view label, std::string_view difference) {
  if (difference.empty()) return;
  has_found_wrong_record_ = true;
  console_.warn(location,
                concat("*** --verify-reuse: the record of ", label, " is wrong: ", difference));
}

}  // namespace mk2ninja
