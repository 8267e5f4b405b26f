// The functions on file names.
#include "functions.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/file_names.h"

namespace mk2ninja {

namespace {

template <std::string_view (*Part)(std::string_view)>
void part_of_each(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) writer.add(Part(word));
}

std::string_view directory_or_dot(std::string_view path) {
  return contains(path, '/') ? directory_part(path) : "./";
}

void suffix(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    if (const std::string_view found = suffix_of(word); !found.empty()) writer.add(found);
  }
}

template <bool InFront>
void add_to_each(const Call& call) {
  const std::string_view addition = call.arguments[0];
  check_growth(call.evaluator, call.arguments[1], addition.size());
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[1])) {
    writer.next().append(InFront ? addition : word).append(InFront ? word : addition);
  }
}

void wildcard(const Call& call) {
  if (trim(call.arguments[0]).empty() || call.evaluator.defers_looking(Deferred::wildcard)) return;
  WordWriter writer(call.out);
  for (const std::string& path : existing_files(call.evaluator, call.arguments[0])) {
    writer.add(path);
  }
}

void realpath(const Call& call) {
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    if (call.evaluator.defers_looking(Deferred::realpath)) return;
    const std::string path = call.evaluator.observer.resolve_links(std::string(word));
    if (!path.empty()) writer.add(path);
  }
}

void abspath(const Call& call) {
  const std::string directory = Observer::working_directory();
  check_growth(call.evaluator, call.arguments[0], directory.size());
  WordWriter writer(call.out);
  for (const std::string_view word : Words(call.arguments[0])) {
    writer.add(absolute_path(directory, word));
  }
}

constexpr Function kFileNameFunctions[] = {
    {{"dir", 0, 1}, part_of_each<directory_or_dot>},
    {{"notdir", 0, 1}, part_of_each<file_part>},
    {{"basename", 0, 1}, part_of_each<without_suffix>},
    {{"suffix", 0, 1}, suffix},
    {{"addprefix", 2, 2}, add_to_each<true>},
    {{"addsuffix", 2, 2}, add_to_each<false>},
    {{"wildcard", 0, 1}, wildcard},
    {{"realpath", 0, 1}, realpath},
    {{"abspath", 0, 1}, abspath},
};

}  // namespace

std::span<const Function> file_name_functions() { return kFileNameFunctions; }

}  // namespace mk2ninja
