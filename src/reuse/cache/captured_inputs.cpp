// The questions that a trace comes to, and whether its entry may be stored.
#include "capture.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/os/archive.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {
namespace {

/// The files as the command has found them.
class FoundFiles final : public FileView {
 public:
  FoundFiles(const CacheTrace& trace, const Footprint& footprint)
      : trace_(trace), present_(trace.memo) {
    for (const FootprintFile& fact : footprint.paths) facts_.emplace(fact.path, &fact);
  }

  FileState state(const std::string& path) override { return facts_.at(path)->state; }

  std::optional<Digest> content(const std::string& path, const FileState& state) override {
    const CacheUse& use = trace_.use_of(*facts_.at(path));
    return use.content ? use.content : present_.content(path, state);
  }

  DirectoryEntries entries(const std::string& directory) override {
    DirectoryEntries entries = trace_.listed.find(directory)->second.entries;
    drop_written(directory, entries);
    return entries;
  }

  void drop_written(const std::string& directory, DirectoryEntries& entries) const {
    std::erase_if(entries, [&](const auto& entry) {
      const auto fact = facts_.find(join_path(directory, entry.first));
      return fact != facts_.end() && trace_.use_of(*fact->second).is_written;
    });
  }

 private:
  const CacheTrace& trace_;
  PresentFiles present_;
  std::unordered_map<std::string_view, const FootprintFile*> facts_;
};

Question question_about(const FootprintFile& fact, const CacheUse& use, std::string_view tree) {
  using enum Question::Kind;
  Question question{.kind = use.needs,
                    .path = std::string(path_from(tree, fact.path)),
                    .permissions = use.needs == overwritable ? use.permissions : 0,
                    .is_written = use.is_written};
  if (use.needs != state && may_be_replaced(question, fact.path, fact.state)) return question;
  question.kind = use.is_read || use.needs_stamp_unless_read ? content : state;
  if (use.needs_stamp ||
      (use.needs_stamp_unless_read && !use.is_read && is_within(fact.path, tree))) {
    question.kind = stamp;
  }
  question.permissions = 0;
  question.is_written_in_place = use.is_written && (use.has_new_time || !use.is_replaced);
  return question;
}

/// Whether a file that the command has not written is as the command has found it.
bool is_stable(const CacheTrace& trace, const FootprintFile& fact, const FileState& now) {
  const CacheUse& use = trace.use_of(fact);
  if (fact.is_disputed || !fact.has_same_kind(now)) return false;
  const Stamp& before = fact.state.stamp;
  if (now.stamp == before && !(use.content && fact.was_recent)) return true;
  if (use.needs_stamp && now.stamp != before) return false;
  if (!use.content && !now.is_link() && !use.needs_stamp_unless_read) return true;
  // A new hard link, as another job may make, changes only the other time.
  if (now.stamp.inode != before.inode || now.stamp.modified != before.modified) return false;
  if (!use.content) return true;
  const std::optional<ContentFacts> facts = trace.memo.examine(fact.path, now.stamp);
  return facts && facts->digest == use.content;
}

class InputCapture {
 public:
  InputCapture(const CacheTrace& trace, const Footprint& footprint, Capture& result)
      : trace_(trace), found_(trace, footprint), result_(result) {}

  FoundFiles& found() { return found_; }

  void add(const FootprintFile& fact, const FileState& now) {
    const CacheUse& use = trace_.use_of(fact);
    const auto is_above = [&fact](std::string_view each) { return is_within(fact.path, each); };
    if (use.is_invented && fact.state.stamp.modified == kMissing && !now.exists()) {
      temporaries_.push_back(fact.path);
    }
    // No later run would have these names.
    if (std::ranges::any_of(temporaries_, is_above)) return;
    if (use.is_invented) result_.not_storable.raise(MissReason::output_varies);
    if (!use.is_written && !is_stable(trace_, fact, now)) {
      result_.not_storable.raise(MissReason::unstable, fact.path);
    }
    // An archiver goes by the times of its members, unless it is deterministic.
    if (trace_.runs_archiver && (use.is_read || use.is_written) && now.is_regular() &&
        !guess::is_object_file(fact.path) && has_dated_members(fact.path)) {
      result_.not_storable.raise(MissReason::dated_archive, fact.path);
    }
    result_.inputs.questions.push_back(question_about(fact, use, trace_.tree));
  }

  void add_listings_and_ages() {
    using enum Question::Kind;
    std::vector<Question>& questions = result_.inputs.questions;
    for (const auto& [directory, listed] : trace_.listed) {
      const auto is_above = [&path = directory](auto each) { return is_within(path, each); };
      if (std::ranges::any_of(temporaries_, is_above)) continue;
      DirectoryEntries now = entries_of(directory);
      found_.drop_written(directory, now);
      if (now != found_.entries(directory)) {
        result_.not_storable.raise(MissReason::unstable, directory);
      }
      questions.push_back({listed.is_in_order ? names_in_order : names, stored(directory)});
    }
    for (const auto& [first, second] : trace_.compared) {
      questions.push_back({age, stored(first), stored(second)});
    }
    // The processes of a pipeline come to their files in any order.
    std::ranges::sort(questions, [](const Question& a, const Question& b) {
      return std::tie(a.path, a.kind, a.other) < std::tie(b.path, b.kind, b.other);
    });
  }

 private:
  std::string stored(const std::string& path) const {
    return std::string(path_from(trace_.tree, path));
  }

  const CacheTrace& trace_;
  FoundFiles found_;
  Capture& result_;
  std::vector<std::string_view> temporaries_;
};

/// Looks in a part of the result for what belongs to this run, this user or this tree alone.
void inspect(std::string_view text, const CacheTrace& trace, Capture& result) {
  const auto is_there = [text](const std::string& name) { return contains(text, name); };
  const auto is_chance = [&trace](std::string_view number) {
    return trace.chance_numbers.contains(number);
  };
  if (std::ranges::any_of(trace.chance_names, is_there) ||
      (!trace.chance_numbers.empty() && has_number(text, is_chance))) {
    result.not_storable.raise(MissReason::output_varies);
  }
  if (!known_secrets().empty() && known_secrets().shows_in(text)) {
    result.not_storable.raise(MissReason::secret);
  }
  result.inputs.depends_on_tree = result.inputs.depends_on_tree || is_there(trace.tree);
}

}  // namespace

Capture capture(const CacheTrace& trace, const Record& run, const CommandContext& context) {
  Capture result{
      .not_storable = trace.not_storable,
      .inputs = {.volatile_use = run.volatile_use,
                 .depends_on_tree = trace.depends_on_tree || run.volatile_use.includes_all(),
                 .depends_on_day = run.day != 0,
                 .runs_unknown_program = trace.runs_unknown_program},
      .entry = {.printed = run.output, .duration = run.duration}};
  if (result.not_storable) return result;
  InputCapture inputs(trace, run.footprint, result);
  std::vector<FileState> states;
  for (const FootprintFile& fact : run.footprint.paths) {
    inputs.add(fact, states.emplace_back(state_of(fact.path.c_str())));
  }
  inputs.add_listings_and_ages();
  if (result.not_storable) return result;

  result.entry.outputs = capture_outputs(trace, run.footprint, states, result.not_storable);
  for (const StoredOutput& output : result.entry.outputs) {
    if (output.kind != StoredOutput::Kind::removed) inspect(output.path, trace, result);
    inspect(output.data, trace, result);
  }
  for (const Stream stream : {Stream::out, Stream::err}) {
    inspect(run.output.text_of(stream), trace, result);
  }
  Answers answers = answer(result.inputs, context, inputs.found(), run.day);
  if (!answers.unreadable.empty()) {
    result.not_storable.raise(MissReason::unstable, answers.unreadable);
  }
  result.inputs.last_answers = std::move(answers.short_hashes);
  result.entry_name = answers.entry_name;
  return result;
}

}  // namespace mk2ninja
