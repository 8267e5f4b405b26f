#include <cstdlib>

#include "mk2ninja/cli/program.h"
#include "mk2ninja/host/system.h"

int main(int count, char** arguments) {
  mk2ninja::tune_memory();
  mk2ninja::Strings words(arguments, arguments + count);
  if (words.empty()) words.emplace_back("mk2ninja");
  return mk2ninja::run_on_large_stack([&words] { return mk2ninja::main_program(words); });
}
