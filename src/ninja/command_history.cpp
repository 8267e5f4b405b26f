#include "mk2ninja/ninja/command_history.h"

#include "mk2ninja/ninja/upgrade.h"
#include "mk2ninja/state/record_file.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, CommandHistory::Entry& entry) {
  transfer_all(codec, entry.target, entry.command, entry.changed);
}

namespace {

/// The file carries this in place of the program's identity, since later releases must read it.
constexpr Hash kFormat = 2;
constexpr std::string_view kKey = "commands";

}  // namespace

CommandHistory CommandHistory::load(const Layout& layout) {
  const std::string bytes = read_file(layout.command_history()).text;
  if (bytes.empty()) return {};  // A process's first exception takes milliseconds.
  try {
    return {RecordReader(bytes, kFormat).decoded<std::vector<Entry>>(kKey)};
  } catch (const Damaged&) {
    return parse_first_command_history(bytes);
  }
}

void CommandHistory::save(const Layout& layout) const {
  RecordWriter writer;
  writer.add_encoded(kKey, entries);
  update_file(layout.command_history(), writer.finish(kFormat));
}

}  // namespace mk2ninja
