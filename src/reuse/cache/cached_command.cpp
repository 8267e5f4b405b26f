#include "cached_command.h"

#include "capture.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/reuse/tool_run.h"
#include "restore.h"

namespace mk2ninja {
namespace {

/// Takes the path of the tree out of a value, where it stands as a whole path or begins one.
std::string without_tree(std::string_view value, std::string_view tree) {
  const auto is_in_name = [](char c) { return is_word_char(c) || contains(".-+@~", c); };
  std::string rest;
  for (std::size_t at = 0; (at = value.find(tree)) != kNotFound;) {
    const std::size_t end = at + tree.size();
    const bool is_whole =
        (at == 0 || !is_in_name(value[at - 1])) && (end == value.size() || !is_in_name(value[end]));
    rest.append(value.substr(0, at)).append(is_whole ? std::string_view("\0", 1) : tree);
    value.remove_prefix(end);
  }
  return rest.append(value);
}

/// It is empty if there is none.
std::string difference_between(const CacheEntry& stored, const CacheEntry& run) {
  const std::string path = first_difference(stored.outputs, run.outputs);
  if (!path.empty()) return concat(path, " differs from the stored one");
  for (const Stream stream : {Stream::out, Stream::err}) {
    if (stored.printed.text_of(stream) != run.printed.text_of(stream)) {
      return "its output is another";
    }
  }
  return "";
}

}  // namespace

// The key leaves out where the tree is, as far as only the environment tells that. A trace shows
// whether the command has used it.
CachedCommand::CachedCommand(Reuse& reuse, const Launch& launch)
    : reuse_(reuse),
      cache_(reuse.cache),
      folder_(cache_.folder()),
      context_{std::string(parent_directory(reuse.state_folder())), {}, VolatileInputs(launch)} {
  const std::string& tree = context_.tree;
  Strings parts{to_hex(build_identity()), reuse.surroundings_of(launch),
                std::string(path_from(tree, reuse.directory())),
                join(cache_.trust_expressions(), "\n"), std::to_string(launch.arguments.size())};
  for (const std::string& argument : launch.arguments) {
    parts.push_back(without_prefix_map(argument, tree));
  }
  for (const std::string& entry : launch.environment) {
    const std::string_view name = std::string_view(entry).substr(0, entry.find('='));
    if (contains(entry, tree) && !name.empty()) words_for_tree_.emplace_back(name);
    if (!name.starts_with("MK2NINJA_") && !is_steering_make(name)) {
      if (std::string part = part_in_key(entry); !part.empty()) {
        parts.push_back(without_tree(part, tree));
      }
    }
  }
  Encoder encoder;
  encode(encoder, parts);
  context_.key = digest_of(encoder.finish());
  look_up();
}

template <typename T>
std::optional<T> CachedCommand::load(const Digest& name) {
  const std::string path = folder_.path_of(name);
  const MappedFile file(path);
  std::optional<T> value = decode_file<T>(file.bytes(), name.low);
  if (!value && !file.bytes().empty()) {
    cache_.note_trouble(concat(path, " was damaged"));
    remove_file(path);
  }
  return value;
}

void CachedCommand::look_up() {
  index_ = load<CommandIndex>(context_.key).value_or(CommandIndex{});
  PresentFiles files(cache_.memo());
  for (const InputSet& inputs : index_.input_sets) {
    if (inputs.runs_unknown_program && reuse_.disabled_because() != MissReason::none) continue;
    const Answers answers = answer(inputs, context_, files, inputs.depends_on_day ? today() : 0);
    entry_name_ = answers.entry_name;
    if (answers.unreadable.empty() && (entry_ = load<CacheEntry>(entry_name_))) return;
    if (&inputs == &index_.input_sets.front()) {
      result_.why = explain_miss(inputs, answers, context_.tree);
    }
  }
}

bool CachedCommand::restore(bool only_to_change) {
  if (!entry_) return false;
  result_.why = {reuse_.verifies() ? MissReason::verifying : MissReason::recording};
  if (reuse_.verifies() || (only_to_change && are_in_place(entry_->outputs, context_.tree))) {
    return false;
  }
  try {
    restore_outputs(entry_->outputs, context_.tree);
  } catch (const Error& error) {
    cache_.note_trouble(error.what());
    return false;
  }
  reuse_.replay_output(entry_->printed);
  folder_.mark_used(context_.key);
  folder_.mark_used(entry_name_);
  result_ = {.restored = 1, .saved = entry_->duration};
  return true;
}

CacheTrace* CachedCommand::begin_trace() {
  if (index_.untraced_runs > 0 && !reuse_.verifies()) {
    result_.why = index_.why_untraced;
    --index_.untraced_runs;
    save_index();
    return nullptr;
  }
  return &trace_.emplace(
      CacheTrace{.memo = cache_.memo(),
                 .trusted = cache_.trusted(),
                 .tree = context_.tree,
                 .allows_unknown_programs = reuse_.disabled_because() == MissReason::none,
                 .words_for_tree = std::move(words_for_tree_)});
}

std::string CachedCommand::finish(const Record* run, const ExitStatus& status, Time duration) {
  result_.missed = 1;
  result_.spent = duration;
  std::string difference;
  if (!status.succeeded()) {
    result_.why = {MissReason::failed};
    if (status.signal == 0) difference = "it fails";
  } else if (run != nullptr && trace_) {
    store(*run, difference);
  }
  if (!entry_ || !reuse_.verifies() || difference.empty()) return "";
  if (result_.why.reason != MissReason::verifying) remove_file(folder_.path_of(entry_name_));
  return difference;
}

void CachedCommand::store(const Record& run, std::string& difference) {
  constexpr Time kDearTrace = 50 * kMillisecond;
  constexpr std::uint32_t kRunsAfterFruitlessTrace = 10;
  constexpr std::size_t kMostInputSets = 16;
  Capture captured = capture(*trace_, run, context_);
  NotCacheable& why_not = captured.not_storable;
  const std::string bytes = why_not ? "" : encode_file(captured.entry, captured.entry_name.low);
  if (bytes.size() > folder_.limit() / 2) why_not = {MissReason::too_much_output};
  if (why_not) result_.why = why_not;
  if (why_not.reason == MissReason::cannot_trace) {
    cache_.note_trouble(why_not.describe(context_.tree));
  }
  if (run.trace_cost > kDearTrace &&
      (why_not ? why_not.is_lasting() : captured.entry.outputs.empty())) {
    index_.untraced_runs = kRunsAfterFruitlessTrace;
    index_.why_untraced = why_not ? why_not : NotCacheable{MissReason::changes_nothing};
    if (why_not) save_index();
  }
  if (why_not) return;

  if (entry_ && reuse_.verifies()) difference = difference_between(*entry_, captured.entry);
  std::vector<InputSet>& sets = index_.input_sets;
  std::erase_if(
      sets, [&captured](InputSet& each) { return each.identity() == captured.inputs.identity(); });
  sets.insert(sets.begin(), std::move(captured.inputs));
  sets.resize(std::min(sets.size(), kMostInputSets));
  if (put(captured.entry_name, bytes)) save_index();
}

void CachedCommand::save_index() {
  const std::string bytes = encode_file(index_, context_.key.low);
  // A path may have a secret in it.
  if (known_secrets().empty() || !known_secrets().shows_in(bytes)) put(context_.key, bytes);
}

bool CachedCommand::put(const Digest& name, std::string_view bytes) {
  try {
    folder_.put(name, bytes);
    return true;
  } catch (const Error& error) {
    cache_.note_trouble(error.what());
    return false;
  }
}

}  // namespace mk2ninja
