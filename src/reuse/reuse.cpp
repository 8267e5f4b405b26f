#include "mk2ninja/reuse/reuse.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/jobserver.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kDefaultGoalsWord = "default-goals";

/// Leaves out what differs from one build to the next for no reason. docs/reuse.md lists it.
Hash hash_variable(std::string_view entry, Hash seed) {
  const std::string_view name = entry.substr(0, entry.find('='));
  if (name == kReuseVariable || guess::is_shell_bookkeeping(name) ||
      guess::is_benchmark_padding(name)) {
    return seed;
  }
  // The address of the jobserver stands twice.
  for (const std::string_view option :
       {"--jobserver-auth=", "--sync-mutex=", "--jobserver-auth="}) {
    const std::size_t start = entry.find(option);
    if (start == kNotFound) continue;
    std::string_view rest = entry.substr(start + option.size());
    const std::string_view address = take_word(rest);
    if (option.starts_with("--jobserver") && Jobserver::is_lasting(address)) continue;
    seed = hash_bytes(entry.substr(0, start), seed);
    entry = rest;
  }
  return hash_bytes(entry, seed);
}

/// Under -j the lines of a make come in any order, and its progress figures differ.
Strings lines_to_compare(const Record& record, Stream stream) {
  std::string text = record.output.text_of(stream);
  if (!record.has_sub_make) return {text};
  std::erase_if(text, [](char c) { return is_digit(c) || is_blank(c); });
  Strings lines;
  for (const std::string_view line : Words(text)) lines.emplace_back(line);
  std::sort(lines.begin(), lines.end());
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

Reuse::Reuse(Console& console, Environment& environment, Host host)
    : host_(host), console_(console) {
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
}

Hash Reuse::key_of(std::string_view kind, const Launch& launch) {
  if (surroundings_.empty()) surroundings_ = describe_surroundings();
  Hash key = hash_bytes(concat(kind, "\n", surroundings_, "\n", directory_));
  for (const int descriptor : {launch.output < 0 ? kStandardOutput : launch.output,
                               launch.errors < 0 ? kStandardError : launch.errors}) {
    key =
        hash_bytes(is_terminal(descriptor) ? std::to_string(terminal_width(descriptor)) : "-", key);
  }
  key = hash_bytes(std::to_string(launch.arguments.size()), key);
  for (const std::string& argument : launch.arguments) key = hash_bytes(argument, key);
  for (const std::string& entry : launch.environment) key = hash_variable(entry, key);
  return key;
}

void Reuse::pass_on(Launch& launch) const {
  Strings words;
  if (mode_ != ReuseMode::on) words.emplace_back(word_for(mode_));
  if (is_on() && disabled_because_ == MissReason::none) words.emplace_back(kDefaultGoalsWord);
  // A makefile can export a mode of its own, which then stays.
  const std::string start = concat(kReuseVariable, "=");
  const auto is_ours = [&start](const std::string& entry) { return entry.starts_with(start); };
  if (words.empty() || std::any_of(launch.environment.begin(), launch.environment.end(), is_ours)) {
    return;
  }
  launch.environment.push_back(start + join(words, " "));
}

void Reuse::replay_output(const Transcript& output) const {
  for (const Transcript::Piece& piece : output.pieces) console_.write(piece.stream, piece.text);
}

void Reuse::verify(Location location, std::string_view label, const Record& record,
                   const Record& run) {
  const std::string found = difference(record, run, parent_directory(state_folder_));
  if (found.empty()) return;
  has_found_wrong_record_ = true;
  console_.warn(location,
                concat("*** --verify-reuse: the record of ", label, " is wrong: ", found));
}

}  // namespace mk2ninja
