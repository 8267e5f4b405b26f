#include "mk2ninja/ninja/command_history.h"

#include <cstring>

#include "lower/handovers.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, CommandHistory::Entry& entry) {
  transfer_all(codec, entry.target, entry.command, entry.changed);
}

namespace {

/// The file carries this in place of the program's identity, since later releases must read it.
constexpr Hash kFormat = 2;
constexpr std::string_view kKey = "commands";

/// The history's first format is a checksum and then the entries, as they lie in memory. The
/// result is empty for any other bytes.
CommandHistory parse_first_command_history(std::string_view bytes) {
  constexpr std::size_t kEntrySize = sizeof(CommandHistory::Entry);
  Hash checksum = 0;
  if (bytes.size() % kEntrySize != sizeof checksum) return {};
  std::memcpy(&checksum, bytes.data(), sizeof checksum);
  bytes.remove_prefix(sizeof checksum);
  if (checksum != hash_bytes(bytes)) return {};
  CommandHistory history;
  for (; !bytes.empty(); bytes.remove_prefix(kEntrySize)) {
    std::memcpy(&history.entries.emplace_back(), bytes.data(), kEntrySize);
  }
  return history;
}

CommandHistory load_saved_history(const Layout& layout) {
  const std::string bytes = read_file(layout.command_history()).text;
  if (bytes.empty()) return {};  // A process's first exception takes milliseconds.
  try {
    return {RecordReader(bytes, kFormat).decoded<std::vector<CommandHistory::Entry>>(kKey)};
  } catch (const Damaged&) {
    return parse_first_command_history(bytes);
  }
}

}  // namespace

Hash hash_environment(const EnvironmentChanges& environment, const GlobalVariables& variables) {
  Hash hash = 0;
  for (const auto& [name, value] : environment) {
    // Any variable on the command line would otherwise change every command.
    const Variable* variable = variables.peek(Name::find(name));
    const bool is_from_call = name == "MAKEFLAGS" || name == "MFLAGS" ||
                              (variable != nullptr && variable->origin == Origin::command_line);
    if (value && !is_from_call) hash = hash_bytes(concat(name, "=", *value), hash);
  }
  return hash;
}

Hash hash_commands(const ExpandedRecipe& recipe, Hash environment) {
  Hash hash = environment;
  for (const Command& command : recipe.commands) hash = hash_bytes(command.text, hash);
  return hash;
}

CommandHistory CommandHistory::load(const Layout& layout) {
  CommandHistory history = load_saved_history(layout);
  const std::string text = read_file(layout.other_commands()).text;
  std::unordered_map<std::string_view, Hash> others;
  for (std::string_view line : split(text)) {
    const std::string_view target = take_word(line);
    others[target] = from_hex(trim(line));
  }
  if (others.empty()) return history;
  for (Entry& entry : history.entries) {
    if (const auto other = others.find(to_hex(entry.target)); other != others.end()) {
      entry.command = other->second;
    }
  }
  return history;
}

void CommandHistory::save(const Layout& layout) const {
  RecordWriter writer;
  writer.add_encoded(kKey, entries);
  update_file(layout.command_history(), writer.finish(kFormat));
  remove_file(layout.other_commands());
}

OtherCommands::OtherCommands(Layout layout) : layout_(std::move(layout)) {
  for (const CommandHistory::Entry& entry : CommandHistory::load(layout_).entries) {
    last_commands_[entry.target] = entry.command;
  }
}

void OtherCommands::session_prepared(Session& session) { variables_ = &session.database.variables; }

void OtherCommands::job_started(Job& job) {
  const Hash command = hash_commands(job.recipe, hash_environment(job.environment, *variables_));
  const auto last = last_commands_.find(hash_bytes(job.name.text()));
  if (last == last_commands_.end() || std::exchange(last->second, command) == command) return;
  append_to_file(layout_.other_commands(), concat(to_hex(last->first), " ", to_hex(command), "\n"));
}

ChangedCommands find_changed_commands(const Survey& survey, const SpeculatedRecipes& recipes,
                                      const Roles& roles, const Handovers& handovers,
                                      const GlobalVariables& variables,
                                      const CommandHistory& before, Time now) {
  std::unordered_map<Hash, const CommandHistory::Entry*> known;
  for (const CommandHistory::Entry& entry : before.entries) known[entry.target] = &entry;

  ChangedCommands result;
  const EnvironmentChanges* last_environment = nullptr;  // Most recipes share one.
  Hash environment_hash = 0;
  for (const Node* node : survey.order) {
    const Role role = roles[*node].role;
    const SpeculatedRecipe& speculated = recipes[*node];
    const bool is_run = role == Role::native || role == Role::fallback || handovers.has(*node);
    if (!is_run || !speculated.environment || node->marks.phony || node->prerequisites.empty()) {
      continue;
    }
    if (std::exchange(last_environment, speculated.environment.get()) !=
        speculated.environment.get()) {
      environment_hash = hash_environment(*speculated.environment, variables);
    }
    CommandHistory::Entry entry{hash_bytes(node->name.text()),
                                hash_commands(speculated.recipe, environment_hash)};
    if (const auto last = known.find(entry.target); last != known.end()) {
      entry.changed = last->second->command == entry.command ? last->second->changed : now;
      if (last->second->command != entry.command) result.just_changed.push_back(node);
    }
    result.history.entries.push_back(entry);
    result.last_change[*node] = entry.changed;
  }
  return result;
}

}  // namespace mk2ninja
