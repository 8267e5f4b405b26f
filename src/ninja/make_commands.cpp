#include "mk2ninja/ninja/make_commands.h"

#include <bit>

#include "lower/speculated_recipes.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/ninja/command_history.h"

namespace mk2ninja {
namespace {

// Each directory has a file with lines `TARGET COMMAND KIND`. The last for a target counts.
constexpr std::string_view kCommandsFolder = "make-commands";
constexpr std::string_view kSpeculatedWord = "speculated";

Hash key_of_target(const Node& node) {
  return hash_bytes(node.name.text(), node.is_double_colon_rule() ? node.rule_number() : 0);
}

/// The same make may be at another level in another call.
Hash hash_in_any_make(const ExpandedRecipe& recipe, EnvironmentChanges environment,
                      const GlobalVariables& variables) {
  std::erase_if(environment, [](const auto& entry) {
    return is_set_by_make(entry.first) || entry.first.starts_with("MK2NINJA_");
  });
  return hash_commands(recipe, hash_environment(environment, variables));
}

std::string without_outdated_lines(std::string_view text) {
  std::unordered_map<std::string_view, std::string_view> last;
  for (const std::string_view line : split(text)) last[first_word(line)] = line;
  std::string kept;
  for (const auto& [target, line] : last) kept += concat(line, "\n");
  return kept;
}

}  // namespace

bool MakeCommands::has_any(std::string_view state_folder) {
  return is_directory(join_path(state_folder, kCommandsFolder));
}

void MakeCommands::session_prepared(Session& session) {
  session_ = &session;
  path_.clear();
  speculator_.reset();
}

void MakeCommands::goals_began(std::span<Node* const> /*goals*/) {
  const MakeSetup& setup = session_->setup;
  if (setup.tree.state_folder.empty()) return;
  path_ = concat(setup.tree.state_folder, "/", kCommandsFolder, "/",
                 to_hex(hash_bytes(path_from(parent_directory(setup.tree.state_folder),
                                             setup.invocation.directory))));
}

bool MakeCommands::is_tracked(const Node& node) const {
  const auto forces = [](const Prerequisite& each) {
    return !each.order_only && each.node->marks.phony;
  };
  return !path_.empty() && !node.marks.phony && !node.prerequisites.empty() &&
         std::ranges::none_of(node.prerequisites, forces);
}

// Gives nothing for a recipe whose text may change with the jobs or with the recipes before it.
std::optional<MakeCommands::Foreseen> MakeCommands::speculate(Node& node) {
  if (!speculator_) {
    speculator_ = std::make_shared<Speculator>(session_->evaluator, session_->resolver.scopes());
  }
  const Expansion expansion = speculator_->expand(node);
  if (expansion.runs_make || expansion.reads_flags || expansion.reads_goals ||
      expansion.evals_more || !expansion.assigned.empty()) {
    return std::nullopt;
  }
  return Foreseen{
      hash_in_any_make(expansion.recipe, *expansion.environment, session_->database.variables),
      expansion.is_certain()};
}

const std::unordered_map<Hash, MakeCommands::Entry>& MakeCommands::entries() {
  if (entries_) return *entries_;
  entries_.emplace();
  if (!entry_exists(path_)) return *entries_;
  try {
    const Descriptor lock = lock_file(path_);
    const std::string text = read_file(path_).text;
    for (std::string_view line : split(text)) {
      Entry& entry = (*entries_)[from_hex(take_word(line))];
      entry.command = from_hex(take_word(line));
      entry.is_speculated = take_word(line) == kSpeculatedWord;
    }
  } catch (const Error&) {
    // A user who cannot write the state folder has no commands to compare.
  }
  return *entries_;
}

void MakeCommands::found_up_to_date(Node& node, RebuildReason& reason) {
  const MakeSetup& setup = session_->setup;
  if (!setup.tree.track_commands || setup.is_reference_run || !is_tracked(node)) return;
  const std::optional<Foreseen> now = speculate(node);
  if (!now) return;
  const auto last = entries().find(key_of_target(node));
  const bool can_compare =
      last != entries().end() &&
      (now->is_certain || last->second.is_speculated || last->second.command == 0);
  if (can_compare && last->second.command != now->command) {
    reason = {RebuildReason::Kind::changed_command};
  } else if (!can_compare && !session_->options.only_pretends()) {
    // As at the top, what was built before the history began is left alone.
    add(node, {now->command, true});
  }
}

void MakeCommands::job_started(Job& job) {
  if (job.pretence.any() || !is_tracked(*job.node) || job.has_sub_make()) return;
  if (!session_->setup.tree.track_commands) {
    running_[&job] = {hash_in_any_make(job.recipe, job.environment, session_->database.variables)};
  } else if (const std::optional<Foreseen> now = speculate(*job.node)) {
    running_[&job] = {now->command, true};
    add(*job.node, {});
    write();  // We may be killed.
  }
}

void MakeCommands::job_ended(const Job& job) {
  const auto entry = running_.extract(&job);
  // A recipe that has come to nothing has its command too.
  if (!entry && job.commands.empty() && !job.pretence.any() && is_tracked(*job.node) &&
      job.reason.kind == RebuildReason::Kind::changed_command) {
    if (const std::optional<Foreseen> now = speculate(*job.node)) {
      add(*job.node, {now->command, true});
    }
  }
  if (entry) add(*job.node, job.outcome == Outcome::success ? entry.mapped() : Entry());
}

void MakeCommands::add(const Node& node, const Entry& entry) {
  const std::string rest = concat(" ", to_hex(entry.command), entry.is_speculated ? " " : "",
                                  entry.is_speculated ? kSpeculatedWord : "", "\n");
  unwritten_ += to_hex(key_of_target(node)) + rest;
  for (const Node* sibling : node.siblings) unwritten_ += to_hex(key_of_target(*sibling)) + rest;
}

void MakeCommands::write() {
  constexpr std::uint64_t kSmall = 64 << 10;
  if (unwritten_.empty()) return;
  try {
    make_directory(std::string(parent_directory(path_)));
    const Descriptor lock = lock_file(path_);
    const std::uint64_t before = stamp_of(path_).size;
    const std::uint64_t after = before + unwritten_.size();
    append_to_file(path_, std::exchange(unwritten_, {}));
    if (after < kSmall || std::bit_width(before) == std::bit_width(after)) return;
  } catch (const Error&) {
    return;  // A recipe may have removed the state folder.
  }
  edit_locked_file(path_, without_outdated_lines);
}

}  // namespace mk2ninja
