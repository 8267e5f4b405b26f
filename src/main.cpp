
#include "mk2ninja/cli/program.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/os/system.h"

int main(int count, char** arguments) {
  mk2ninja::tune_memory();
  mk2ninja::undo_inherited_oddities();
  mk2ninja::make_room_for_descriptors();
  mk2ninja::append_to_standard_streams();
  mk2ninja::Strings words(arguments, arguments + count);
  if (words.empty()) words.emplace_back("mk2ninja");
  return mk2ninja::LargeStack::run([&words] { return mk2ninja::main_program(words); });
}
