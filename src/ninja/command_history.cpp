#include "mk2ninja/ninja/command_history.h"

#include <cstring>

namespace mk2ninja {

CommandHistory::CommandHistory(const Layout& layout, const GlobalVariables& variables)
    : layout_(layout), variables_(variables) {
  const std::string bytes = read_file(layout.file("commands")).text;
  Hash checksum = 0;
  if (bytes.size() % sizeof(Entry) != sizeof checksum) return;
  std::memcpy(&checksum, bytes.data(), sizeof checksum);
  if (checksum != hash_bytes(std::string_view(bytes).substr(sizeof checksum))) return;
  for (std::size_t at = sizeof checksum; at < bytes.size(); at += sizeof(Entry)) {
    Entry entry;
    std::memcpy(&entry, &bytes[at], sizeof entry);
    before_[entry.target] = entry;
  }
}

Name CommandHistory::note(const Node& node, const Foreseen& foreseen, bool tracked) {
  if (std::exchange(hashed_environment_, foreseen.environment.get()) !=
      foreseen.environment.get()) {
    environment_hash_ = 0;
    for (const auto& [name, value] : *foreseen.environment) {
      // Any variable on the command line would otherwise change every command.
      const Variable* variable = variables_.peek(Name::find(name));
      const bool from_call = name == "MAKEFLAGS" || name == "MFLAGS" ||
                             (variable != nullptr && variable->origin == Origin::command_line);
      if (value && !from_call) {
        environment_hash_ = hash_bytes(concat(name, "=", *value), environment_hash_);
      }
    }
  }
  Entry entry{hash_bytes(node.name.text()), environment_hash_};
  for (const Command& command : foreseen.recipe.commands) {
    entry.command = hash_bytes(command.text, entry.command);
  }
  if (const auto known = before_.find(entry.target); known != before_.end()) {
    entry.changed = known->second.command == entry.command ? known->second.changed : time_;
  }
  now_.push_back(entry);
  if (!tracked || entry.changed == 0) return {};
  stamps_.insert(entry.changed);
  return Name(stamp_path(entry.changed));
}

std::string CommandHistory::stamp_path(Time time) const {
  return concat(layout_.parts(), "/changed-", std::to_string(time));
}

Strings CommandHistory::save() const {
  const std::string_view bytes(reinterpret_cast<const char*>(now_.data()),
                               now_.size() * sizeof(Entry));
  const Hash checksum = hash_bytes(bytes);
  update_file(
      layout_.file("commands"),
      concat(std::string_view(reinterpret_cast<const char*>(&checksum), sizeof checksum), bytes));
  Strings paths;
  for (const Time time : stamps_) {
    paths.push_back(stamp_path(time));
    if (const int error = touch_file(paths.back(), time)) {
      fail_to("write", paths.back(), error);
    }
  }
  return paths;
}

}  // namespace mk2ninja
