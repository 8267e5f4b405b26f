// Usage: TARGET FOLDER
// Takes the place of libFuzzer, and runs a fuzz target once on each file in the folder.
#include <cstdio>

#include "mk2ninja/base/paths.h"
#include "sandbox.h"
#include "support.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int count, char** arguments) {
  using namespace mk2ninja;
  test::require(count == 2, "one folder is named");
  const std::string folder = real_path(arguments[1]).value_or("");
  const Listing seeds(folder.c_str());
  test::require(!seeds.entries().empty(), "the folder has seeds");
  const test::TemporaryDirectory directory;
  for (const Listing::Entry& seed : seeds.entries()) {
    std::puts(seed.name.data());
    std::fflush(stdout);
    const FileContent input = read_file(join_path(folder, seed.name));
    test::require(input.error == 0, "the seed can be read");
    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(input.text.data()),
                           input.text.size());
  }
}
