#include "answers.h"

#include <unordered_set>

#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {
namespace {

class Answering {
 public:
  Answering(const InputSet& inputs, std::string_view tree, FileView& files)
      : inputs_(inputs), tree_(tree), files_(files) {
    for (const Question& question : inputs.questions) {
      if (question.kind > Question::Kind::stamp) continue;
      const FileState file = files_.state(absolute(question.path));
      if (file.has_other_names()) first_names_.try_emplace(file.stamp.inode, question.path);
    }
  }

  /// Appends the answer. Returns false if the file cannot be read.
  bool add(const Question& question, std::string& out) {
    using enum Question::Kind;
    const std::string path = absolute(question.path);
    if (question.kind == names || question.kind == names_in_order) {
      add_names(path, question.kind == names, out);
      return true;
    }
    const FileState file = files_.state(path);
    if (question.kind == age) {
      const Stamp other = files_.state(absolute(question.other)).stamp;
      add_all(out, file.stamp.modified < other.modified, other.modified < file.stamp.modified,
              file.stamp.inode == other.inode);
      return true;
    }
    add_first_name(question, file, out);
    if (question.kind > age) {
      add_all(out, may_be_replaced(question, path, file));
      return true;
    }
    return add_file(question, path, file, out);
  }

 private:
  template <typename... Values>
  static void add_all(std::string& out, const Values&... values) {
    (out.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }

  std::string absolute(const std::string& path) const {
    return path == "." ? std::string(tree_) : join_path(tree_, path);
  }

  // Even tools that ignore inodes notice if two names are one file, as cp does.
  void add_first_name(const Question& question, const FileState& file, std::string& out) const {
    const auto first = first_names_.find(file.stamp.inode);
    if (file.has_other_names() && first != first_names_.end() && first->second != question.path) {
      add_all(out.append(first->second), '\0');
    }
  }

  bool add_file(const Question& question, const std::string& path, const FileState& file,
                std::string& out) {
    using enum Question::Kind;
    // The top of a tree is often a temporary directory, with a mode of its own.
    if (path == tree_ && question.kind != stamp) return true;
    add_all(out, file.mode, file.owner, file.group, file.is_regular() && file.stamp.size == 0,
            question.is_written_in_place && file.has_other_names());
    if (question.kind == stamp) add_all(out, file.stamp);
    if (file.stamp.size > kLargestExamined) return true;
    if (!file.is_link() && !(file.is_regular() && question.kind != state)) return true;
    const std::optional<Digest> bytes = files_.content(path, file);
    if (bytes) add_all(out, *bytes);
    return bytes.has_value();
  }

  void add_names(const std::string& directory, bool sorts, std::string& out) {
    std::unordered_set<std::string_view> written;
    for (const Question& each : inputs_.questions) {
      if (each.is_written && parent_directory(absolute(each.path)) == directory) {
        written.insert(file_part(each.path));
      }
    }
    DirectoryEntries entries = files_.entries(directory);
    if (sorts) std::ranges::sort(entries);
    for (const auto& [name, type] : entries) {
      if (!written.contains(name)) add_all(out.append(name), '/', type);
    }
    add_all(out, '/');
  }

  const InputSet& inputs_;
  std::string_view tree_;
  FileView& files_;
  /// By inode, for the files with several names that count as they were found.
  std::unordered_map<std::uint64_t, std::string_view> first_names_;
};

}  // namespace

DirectoryEntries entries_of(const std::string& directory) {
  DirectoryEntries entries;
  read_directory(directory.c_str(), [&](std::string_view name, EntryType type) {
    if (!is_own_entry(directory, name)) entries.emplace_back(name, type);
  });
  return entries;
}

FileState PresentFiles::state(const std::string& path) {
  const auto [known, is_new] = states_.try_emplace(path);
  if (is_new) known->second = state_of(path.c_str());
  return known->second;
}

std::optional<Digest> PresentFiles::content(const std::string& path, const FileState& state) {
  if (state.is_link()) return digest_of(link_target(path).value_or(""));
  const std::optional<ContentFacts> facts = memo_.examine(path, state.stamp);
  return facts ? std::optional(facts->digest) : std::nullopt;
}

bool may_be_replaced(const Question& question, const std::string& path, const FileState& state) {
  if (!state.exists()) return true;
  if (question.kind == Question::Kind::directory) return state.is_directory();
  if (question.kind == Question::Kind::removable) {
    return state.is_regular() || (state.is_link() && !is_directory(path));
  }
  constexpr std::uint32_t kOwnerMayWrite = 0200;
  const bool would_look_new = state.permissions() == question.permissions &&
                              (question.permissions & kOwnerMayWrite) != 0 &&
                              state.hard_links == 1 && state.owner == user_id();
  // The binutils unlink no file that is empty.
  return state.is_regular() && (question.permissions == 0 ? state.stamp.size != 0 : would_look_new);
}

Answers answer(const InputSet& inputs, const CommandContext& context, FileView& files, Day day) {
  Encoder encoder;
  encode(encoder, context.key);
  encode(encoder, const_cast<InputSet&>(inputs).identity());
  std::string all = encoder.finish();
  Answers answers;
  auto end_answer = [&all, &answers, start = all.size()]() mutable {
    const Hash hash = hash_bytes(std::string_view(all).substr(std::exchange(start, all.size())));
    answers.short_hashes.push_back(static_cast<std::uint32_t>(hash));
  };
  Answering answering(inputs, context.tree, files);
  for (const Question& question : inputs.questions) {
    if (!answering.add(question, all)) {
      return {.unreadable = join_path(context.tree, question.path)};
    }
    end_answer();
  }
  all += concat(to_hex(context.volatile_inputs.digest(inputs.volatile_use)), std::to_string(day),
                inputs.depends_on_tree ? context.tree : "");
  end_answer();
  answers.entry_name = digest_of(all);
  return answers;
}

NotCacheable explain_miss(const InputSet& inputs, const Answers& answers, std::string_view tree) {
  if (!answers.unreadable.empty()) return {MissReason::changed, answers.unreadable};
  const auto same = static_cast<std::size_t>(
      std::ranges::mismatch(answers.short_hashes, inputs.last_answers).in1 -
      answers.short_hashes.begin());
  if (same < inputs.questions.size()) {
    return {MissReason::changed, absolute_path(tree, inputs.questions[same].path)};
  }
  return {same < answers.short_hashes.size() ? MissReason::other_surroundings
                                             : MissReason::evicted};
}

}  // namespace mk2ninja
