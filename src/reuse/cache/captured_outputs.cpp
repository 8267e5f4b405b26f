// The outputs that a trace comes to: for each file that was written, how to get from what was there
// to what is there now.
#include "capture.h"

namespace mk2ninja {
namespace {

class OutputCapture {
 public:
  OutputCapture(const CacheTrace& trace, const Footprint& footprint,
                const std::vector<FileState>& states, NotCacheable& not_storable)
      : trace_(trace), not_storable_(not_storable) {
    auto now = states.begin();
    for (const FootprintFile& fact : footprint.paths) {
      files_.push_back({fact.path, fact.state, *now++, trace.use_of(fact), fact.was_recent});
    }
  }

  std::vector<StoredOutput> run() {
    for (const File& file : files_) {
      if (file.use.is_written) add(file);
    }
    for (const File& file : files_) {
      if (file.now.is_directory() && touched_directories_.contains(file.path)) {
        emit(file, Kind::touch);
      }
    }
    return in_order();
  }

 private:
  using Kind = StoredOutput::Kind;

  struct File {
    const std::string& path;
    const FileState& before;
    const FileState& now;
    const CacheUse& use;
    bool was_recent;

    bool is_new() const { return !before.exists() || use.is_replaced; }
  };

  struct Timed {
    StoredOutput output;
    Time time = 0;  ///< It is 0 if the output has no place in the order of times.
  };

  StoredOutput& emit(const File& file, Kind kind, std::string data = {}) {
    const bool has_time = kind >= Kind::file && kind <= Kind::touch;
    outputs_.push_back({{kind, stored(file), std::move(data), file.now.permissions()},
                        has_time ? file.now.stamp.modified : 0});
    return outputs_.back().output;
  }

  std::string stored(const File& file) const {
    return std::string(path_from(trace_.tree, file.path));
  }

  void add(const File& file) {
    const FileState& now = file.now;
    if (!now.exists()) return add_removal(file);
    const bool has_same_owner = now.owner == file.before.owner && now.group == file.before.group;
    if (!file.is_new() && !has_same_owner) not_storable_.raise(MissReason::owner, file.path);
    if (file.before.is_directory() && !now.is_directory()) {
      emit(file, Kind::removed);
    }
    if (now.is_directory()) return add_directory(file);
    if (now.is_regular()) return add_regular(file);
    if (!now.is_link()) return not_storable_.raise(MissReason::special_file, file.path);
    require_new_time(file);
    emit(file, Kind::link, link_target(file.path).value_or(""));
  }

  void add_removal(const File& file) {
    if (file.before.exists() || file.use.needs != Question::Kind::state) {
      if (!is_temporary(file)) emit(file, Kind::removed);
    }
    // A file has come and gone.
    if (!file.before.exists() && file.use.was_made) touch_directory_of(file);
  }

  void touch_directory_of(const File& file) {
    const std::string_view directory = parent_directory(file.path);
    if (is_within(directory, trace_.tree)) touched_directories_.insert(directory);
  }

  bool is_temporary(const File& file) const {
    return std::ranges::any_of(files_, [&file](const File& each) {
      return each.use.is_invented && is_within(file.path, each.path);
    });
  }

  void add_directory(const File& file) {
    const bool may_be_there = file.use.needs == Question::Kind::directory;
    if (may_be_there || !file.before.is_directory()) emit(file, Kind::directory);
    if (may_be_there) return;
    if (file.is_new()) require_own(file);
    if (file.is_new() && file.before.is_directory()) touch_directory_of(file);
    if (file.is_new() || file.use.has_new_time) touched_directories_.insert(file.path);
    if (file.is_new() || file.now.mode != file.before.mode) emit(file, Kind::permissions);
  }

  /// A file that we make has our owner, and our group or that of its directory.
  void require_own(const File& file) {
    const std::string directory(parent_directory(file.path));
    if (file.now.owner != user_id() ||
        (file.now.group != group_id() && file.now.group != state_of(directory.c_str()).group)) {
      not_storable_.raise(MissReason::owner, file.path);
    }
  }

  void require_new_time(const File& file) {
    if (file.now.stamp.modified < trace_.start_on_disk - kCoarsestTick) {
      not_storable_.raise(MissReason::sets_times);
    }
  }

  void add_regular(const File& file) {
    if (file.now.has_other_names() && add_as_other_name(file)) return;
    total_size_ += file.now.stamp.size;
    if (total_size_ > kMaxValueBytes) return not_storable_.raise(MissReason::too_large, file.path);
    FileContent content = read_file(file.path);
    if (content.error != 0 || content.stamp != file.now.stamp) {
      return not_storable_.raise(MissReason::unstable, file.path);
    }
    if (file.use.appended) return add_appended(file, content.text);
    if (!file.is_new() && file.use.content && file.use.content == digest_of(content.text)) {
      return add_same_content(file);
    }
    if (file.use.is_replaced && add_as_moved(file, content.text)) return;
    require_new_time(file);
    require_own(file);
    const bool is_unlinked_first =
        file.use.needs == Question::Kind::overwritable && file.use.permissions == 0;
    emit(file, Kind::file, std::move(content.text)).is_in_place =
        !file.use.is_replaced && !is_unlinked_first;
  }

  /// Of the names of one file, the oldest is restored as any other, and the rest as links to it.
  bool add_as_other_name(const File& file) {
    const File* oldest = nullptr;
    std::uint32_t names = 0;
    for (const File& each : files_) {
      if (!each.now.is_regular() || each.now.stamp.inode != file.now.stamp.inode) continue;
      ++names;
      const auto age = [](const File& name) {
        return std::pair(name.use.is_written, name.is_new());
      };
      if (oldest == nullptr || age(each) < age(*oldest)) oldest = &each;
    }
    if (oldest != &file && file.is_new()) {
      emit(file, Kind::hard_link, stored(*oldest));
      return true;
    }
    if (oldest != &file || names < file.now.hard_links) {
      not_storable_.raise(MissReason::hard_link, file.path);
    }
    return false;
  }

  // Another job may have appended to the same log meanwhile.
  void add_appended(const File& file, std::string_view content) {
    const std::uint64_t start = file.before.stamp.size;
    if (content.size() != start + *file.use.appended) {
      return not_storable_.raise(MissReason::unstable, file.path);
    }
    if (file.is_new() || content.size() > start) {
      emit(file, Kind::appended, std::string(content.substr(start)));
    }
    if (file.is_new()) emit(file, Kind::permissions);
  }

  void add_same_content(const File& file) {
    if (file.use.has_new_time || file.now.stamp.modified != file.before.stamp.modified) {
      emit(file, Kind::touch);
    } else if (file.use.may_have_new_time && file.was_recent) {
      not_storable_.raise(MissReason::unstable, file.path);
    }
    if (file.now.mode != file.before.mode) emit(file, Kind::permissions);
  }

  /// A file that is only moved keeps its time.
  bool add_as_moved(const File& file, std::string_view content) {
    const auto source = std::ranges::find_if(files_, [&](const File& each) {
      return each.use.was_moved_away && each.before.stamp.inode == file.now.stamp.inode &&
             each.use.content == digest_of(content);
    });
    if (source == files_.end()) return false;
    // The order of several moves is not kept.
    if (file.use.was_moved_away) not_storable_.raise(MissReason::sets_times);
    if (source->before.stamp.modified != file.now.stamp.modified || file.use.has_new_time ||
        source->use.has_new_time || source->before.mode != file.now.mode) {
      if (file.now.stamp.modified < trace_.start_on_disk) {
        not_storable_.raise(MissReason::sets_times);
      }
      return false;
    }
    emit(file, Kind::moved, stored(*source));
    return true;
  }

  std::vector<StoredOutput> in_order() {
    const auto phase = [](const Timed& each) {
      return std::pair(each.time != 0 ? Kind::file : each.output.kind, each.time);
    };
    std::ranges::stable_sort(outputs_, [&phase](const Timed& a, const Timed& b) {
      if (phase(a) != phase(b) || a.time != 0) return phase(a) < phase(b);
      // A directory is made before what is in it, and removed after.
      return a.output.kind == Kind::directory ? a.output.path < b.output.path
                                              : a.output.path > b.output.path;
    });
    std::vector<StoredOutput> ordered;
    Time last = 0;
    for (auto& [output, time] : outputs_) {
      output.is_later = last != 0 && time > last;
      last = time;
      ordered.push_back(std::move(output));
    }
    return ordered;
  }

  /// Some file systems count in steps of two seconds.
  static constexpr Time kCoarsestTick = 2 * kSecond;

  const CacheTrace& trace_;
  NotCacheable& not_storable_;
  std::vector<File> files_;
  std::vector<Timed> outputs_;
  std::set<std::string_view> touched_directories_;
  std::uint64_t total_size_ = 0;
};

}  // namespace

std::vector<StoredOutput> capture_outputs(const CacheTrace& trace, const Footprint& footprint,
                                          const std::vector<FileState>& states,
                                          NotCacheable& not_storable) {
  return OutputCapture(trace, footprint, states, not_storable).run();
}

}  // namespace mk2ninja
