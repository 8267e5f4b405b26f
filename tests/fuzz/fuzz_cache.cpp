// Whatever a file of the cache holds, reading and using it gives a result, a miss or an Error.
//
// The first byte of the input chooses the reader, and the rest is a mask that alters a real record.
// So the fuzzer gets past the checksum, and no seed has to follow changes of the format.
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/cache/cache_folder.h"
#include "reuse/cache/answers.h"
#include "reuse/cache/restore.h"
#include "sandbox.h"

namespace mk2ninja::test {
namespace {

std::string altered(std::string bytes, std::string_view mask) {
  bytes.resize(std::max(bytes.size(), mask.size()));
  for (std::size_t i = 0; i < mask.size(); ++i) bytes[i] = static_cast<char>(bytes[i] ^ mask[i]);
  return bytes;
}

template <typename T>
std::optional<T> decode_altered(const T& value, std::string_view mask) {
  Encoder encoder;
  encode(encoder, value);
  RecordWriter writer;
  writer.add_bytes("", altered(encoder.finish(), mask));
  return decode_file<T>(writer.finish(0), 0);
}

/// An entry may name any file, so the fuzzer's are kept in the sandbox.
void confine(std::string& path) {
  std::ranges::replace_if(
      path, [](char c) { return !is_word_char(c); }, '_');
  path.insert(0, "in_");
}

void use_index(std::string_view mask) {
  InputSet inputs{.last_answers = {1, 2}};
  for (int kind = 0; kind <= static_cast<int>(Question::Kind::directory); ++kind) {
    inputs.questions.push_back({static_cast<Question::Kind>(kind), "a", "b"});
  }
  std::optional<CommandIndex> index = decode_altered(CommandIndex{{inputs}}, mask);
  if (!index) return;
  replace_file("in_a", "text");
  const ContentMemo memo("memo");
  PresentFiles files(memo);
  const CommandContext context{current_directory()};
  for (InputSet& each : index->input_sets) {
    for (Question& question : each.questions) {
      confine(question.path);
      confine(question.other);
    }
    const Answers answers = answer(each, context, files, 1);
    require(!explain_miss(each, answers, context.tree).describe("").empty(), "a miss has a reason");
  }
}

CacheEntry sample_entry() {
  CacheEntry entry;
  for (int kind = 0; kind <= static_cast<int>(StoredOutput::Kind::permissions); ++kind) {
    const bool removes = kind == static_cast<int>(StoredOutput::Kind::removed);
    entry.outputs.push_back(
        {static_cast<StoredOutput::Kind>(kind), removes ? "4" : std::to_string(kind), "3", 0700});
  }
  entry.outputs.erase(entry.outputs.begin() + 1);
  entry.printed.add(Stream::err, "warning\n");
  return entry;
}

void use_entry(std::string_view mask) {
  std::optional<CacheEntry> entry = decode_altered(sample_entry(), mask);
  if (!entry) return;
  for (StoredOutput& output : entry->outputs) {
    confine(output.path);
    confine(output.data);
    output.permissions |= 0700U;
  }
  require(first_difference(entry->outputs, entry->outputs).empty(), "an entry equals itself");
  make_directory("tree");
  are_in_place(entry->outputs, "tree");
  try {
    restore_outputs(entry->outputs, "tree");
  } catch (const Error&) {
    // The command runs.
  }
  remove_tree("tree");
}

void use_whole_file(std::string_view mask) {
  const CacheEntry sample = sample_entry();
  const std::optional<CacheEntry> entry =
      decode_file<CacheEntry>(altered(encode_file(sample, 0), mask), 0);
  require(!entry || first_difference(entry->outputs, sample.outputs).empty(), "damage is noticed");
}

void use_memo(std::string_view bytes) {
  replace_file("source", bytes);
  replace_file("memo", std::string(1 << 12, '\1') + std::string(bytes));
  const auto facts = ContentMemo("memo").examine("source", stamp_of("source"));
  require(facts && facts->digest == digest_of(bytes), "a damaged memo gives no wrong digest");
}

void use_size(std::string_view text) {
  if (const auto size = parse_size(text)) {
    require(!describe_size(*size).empty(), "a size has words");
  }
}

void read_input(std::string_view input) {
  constexpr std::array kReaders{use_index, use_entry, use_whole_file, use_memo, use_size};
  if (input.empty()) return;
  kReaders[static_cast<unsigned char>(input[0]) % kReaders.size()](input.substr(1));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return run_confined(read_input, data, size);
}

}  // namespace mk2ninja::test
