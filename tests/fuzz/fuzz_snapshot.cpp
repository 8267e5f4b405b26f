// Whatever a snapshot holds, reading it gives a result or throws Damaged.
//
// The first byte of the input chooses what the rest is: bytes for one of the readers, or a mask
// that alters one record of a real snapshot. The record's checksum is then mended, since the fuzzer
// would never get past it. So no seed has to follow changes of the format.
#include "make/snapshot/stored_database.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "sandbox.h"
#include "support.h"

namespace mk2ninja::test {

namespace {

constexpr Hash kIdentity = 0;
constexpr std::string_view kKeys[] = {"environment", "observations", "database",
                                      "job all",     "job settings", "variable A"};

std::string make_snapshot() {
  Project project;
  project.options.no_builtin_variables = true;
  project.observer.start_recording();
  project.start_reading(
      "export A := $(shell probe) $(wildcard *.c) $(realpath none) $(file <none)\n"
      "vpath %.c src\n"
      "all: B += b\n"
      "all: x .WAIT y | z ; echo $A\n"
      "x y &: ; two\n"
      "z:: ; one\n"
      "%.o: C ?= c\n"
      "%.o: %.c ; compile\n");
  RecordWriter writer;
  add_evaluation(writer, project.database, project.observer.take_observations(),
                 EnvironmentUse::of(project.database, project.environment));
  finish_reading(project.evaluator);
  Node& all = project.reach("all");
  Node* const members[] = {&all, &project.reach("x", &all)};
  Encoder encoder;
  add_job_variables(writer, project.database);
  add_job(writer, encoder, "all", members, 1, project.resolver.scopes());
  return writer.finish(kIdentity);
}

const std::string& snapshot() {
  static const std::string bytes = make_snapshot();
  return bytes;
}

std::string checksum_of(std::string_view record, std::string_view key) {
  const Hash hash = hash_bytes(record, hash_bytes(key));
  return {reinterpret_cast<const char*>(&hash), sizeof hash};
}

std::string masked(std::string_view original, std::string_view mask) {
  std::string bytes(original);
  for (std::size_t i = 0; i < std::min(bytes.size(), mask.size()); ++i) {
    bytes[i] = static_cast<char>(bytes[i] ^ mask[i]);
  }
  return bytes;
}

std::string with_altered_record(std::string_view key, std::string_view mask) {
  const auto record = RecordReader(snapshot(), kIdentity).find(key);
  require(record.has_value(), "the snapshot has each record");
  const std::string altered = masked(*record, mask);
  std::string bytes = snapshot();
  bytes.replace(static_cast<std::size_t>(record->data() - snapshot().data()), altered.size(),
                altered);
  const std::size_t checksum = bytes.find(checksum_of(*record, key));
  require(checksum != kNotFound, "the index has the record's checksum");
  return bytes.replace(checksum, sizeof(Hash), checksum_of(altered, key));
}

void read_record(const RecordReader& reader, std::string_view key) {
  if (key == "environment") {
    stored_environment_use(reader);
  } else if (key == "observations") {
    stored_observations(reader);
  } else if (Project project; key == "database") {
    restore_database(reader, {}, project.database);
  } else {
    restore_job(reader, "all", project.evaluator, project.resolver);
    project.database.variables.find(Name("A"));
  }
}

void read_container(std::string_view bytes) {
  const RecordReader reader(bytes, kIdentity);
  for (const std::string_view key : kKeys) reader.find(key);
  reader.verify();
}

void read_as(std::size_t choice, std::string_view bytes) {
  if (choice < std::size(kKeys)) {
    const std::string altered = with_altered_record(kKeys[choice], bytes);
    return read_record(RecordReader(altered, kIdentity), kKeys[choice]);
  }
  choice -= std::size(kKeys);
  if (choice == 0) return read_container(bytes);
  if (choice == 1) return read_container(masked(snapshot(), bytes));
  Project project;
  Decoder decoder(bytes, project.database.arena);
  if (choice == 2) {
    decode<Observations>(decoder);
  } else {
    decode_database(decoder, project.database);
  }
}

void read_input(std::string_view input) {
  constexpr std::size_t kChoices = std::size(kKeys) + 4;
  if (input.empty()) return;
  try {
    read_as(static_cast<unsigned char>(input[0]) % kChoices, input.substr(1));
  } catch (const Damaged&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return run_confined(read_input, data, size);
}

}  // namespace mk2ninja::test
