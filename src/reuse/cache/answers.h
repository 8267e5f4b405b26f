// The answers to a command's questions, and the name of the entry that they lead to.
#pragma once

#include <unordered_map>

#include "mk2ninja/reuse/cache/cache_entry.h"
#include "mk2ninja/reuse/cache/content_memo.h"

namespace mk2ninja {

using DirectoryEntries = std::vector<std::pair<std::string, EntryType>>;
/// In their order, without our own files.
DirectoryEntries entries_of(const std::string& directory);

/// Where the answers come from: the disk as it is, or as a traced command has found it.
class FileView {
 public:
  virtual ~FileView() = default;
  /// All paths are absolute.
  virtual FileState state(const std::string& path) = 0;
  /// Of a regular file or a link. Nothing if it cannot be read.
  virtual std::optional<Digest> content(const std::string& path, const FileState& state) = 0;
  virtual DirectoryEntries entries(const std::string& directory) = 0;
};

class PresentFiles final : public FileView {
 public:
  explicit PresentFiles(const ContentMemo& memo) : memo_(memo) {}

  FileState state(const std::string& path) override;
  std::optional<Digest> content(const std::string& path, const FileState& state) override;
  DirectoryEntries entries(const std::string& directory) override { return entries_of(directory); }

 private:
  const ContentMemo& memo_;
  // The sets of one command have most of their questions in common.
  std::unordered_map<std::string, FileState> states_;
};

/// Whether a file gives a yes to one of the questions that allow it to be missing.
bool may_be_replaced(const Question& question, const std::string& path, const FileState& state);

/// What a command has at hand other than files.
struct CommandContext {
  std::string tree;
  Digest key;
  VolatileInputs volatile_inputs;
};

struct Answers {
  Digest entry_name;
  std::vector<std::uint32_t> short_hashes;  ///< One for each question, and last one for the rest.
  std::string unreadable;                   ///< If this names a file, the others mean nothing.
};

/// `day` is 0 unless the inputs depend on it.
Answers answer(const InputSet& inputs, const CommandContext& context, FileView& files, Day day);
/// What is not as it was in the last run with these inputs.
NotCacheable explain_miss(const InputSet& inputs, const Answers& answers, std::string_view tree);

}  // namespace mk2ninja
