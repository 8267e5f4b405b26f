#include "restore.h"

#include <cerrno>
#include <deque>
#include <set>

#include "mk2ninja/os/file_changes.h"

namespace mk2ninja {
namespace {

class Restoration {
 public:
  Restoration(const std::vector<StoredOutput>& outputs, const std::string& tree) : tree_(tree) {
    for (const StoredOutput& output : outputs) {
      if (output.kind != StoredOutput::Kind::file) continue;
      staged_.emplace_back(join_path(tree, output.path), output.data, output.permissions);
    }
  }

  void apply(const StoredOutput& output) {
    using enum StoredOutput::Kind;
    const std::string path = join_path(tree_, output.path);
    switch (output.kind) {
      case directory:
        if (!state_of(path.c_str()).is_directory()) remove_entry(path);
        return make_plain_directory(path);
      case moved:
        return rename_entry(join_path(tree_, output.data), path);
      case removed:
        return remove_entry(path);
      case hard_link:
        remove_entry(path);
        return make_hard_link(join_path(tree_, output.data), path);
      case permissions:
        return set_permissions(path, output.permissions);
      case file:
        put_file(output, path);
        break;
      case appended:
        if (!write_all(open_to_write(path, true).get(), output.data)) fail_to("write", path, errno);
        break;
      case link:
        remove_entry(path);
        make_link(output.data, path);
        break;
      case touch:
        break;
    }
    give_time(output, path);
  }

 private:
  void put_file(const StoredOutput& output, const std::string& path) {
    const std::string directory(parent_directory(path));
    const bool keeps_time = output.is_in_place && entry_exists(path);
    const Time time_of_directory = keeps_time ? stamp_of(directory).modified : 0;
    staged_.front().put_in_place();
    staged_.pop_front();
    if (keeps_time) touch_file(directory, time_of_directory);
  }

  // Since Linux 6.13, a file whose time has been asked for gets its next from a finer clock. Before
  // that the two may be equal, as they may be after the command itself.
  void give_time(const StoredOutput& output, const std::string& path) {
    if (!touch_entry(path)) fail_to("touch", path, errno);
    Time time = state_of(path.c_str()).stamp.modified;
    if (output.is_later && time <= last_time_ && touch_entry(path)) {
      time = state_of(path.c_str()).stamp.modified;
    }
    last_time_ = time;
  }

  const std::string& tree_;
  std::deque<StagedFile> staged_;
  Time last_time_ = 0;
};

}  // namespace

void restore_outputs(const std::vector<StoredOutput>& outputs, const std::string& tree) {
  Restoration restoration(outputs, tree);
  for (const StoredOutput& output : outputs) restoration.apply(output);
}

bool are_in_place(const std::vector<StoredOutput>& outputs, const std::string& tree) {
  return std::ranges::all_of(outputs, [&tree](const StoredOutput& output) {
    using enum StoredOutput::Kind;
    const std::string path = join_path(tree, output.path);
    if (output.kind == file) return entry_exists(path) && read_file(path).text == output.data;
    if (output.kind == link) return link_target(path) == output.data;
    if (output.kind == removed) return !entry_exists(path);
    return output.kind == touch || (output.kind == directory && is_directory(path));
  });
}

std::string first_difference(const std::vector<StoredOutput>& first,
                             const std::vector<StoredOutput>& second) {
  // What is touched, removed or made as a directory depends on what was there.
  using Effect = std::tuple<std::string_view, std::string_view, std::uint32_t>;
  const auto effects_of = [](const std::vector<StoredOutput>& outputs) {
    std::set<Effect> effects;
    for (const StoredOutput& each : outputs) {
      if (each.kind == StoredOutput::Kind::file || !each.data.empty()) {
        effects.emplace(each.path, each.data, each.permissions);
      }
    }
    return effects;
  };
  std::vector<Effect> differences;
  std::ranges::set_symmetric_difference(effects_of(first), effects_of(second),
                                        std::back_inserter(differences));
  return differences.empty() ? "" : std::string(std::get<0>(differences.front()));
}

}  // namespace mk2ninja
