#include "mk2ninja/compdb/quiet_shell.h"

#include "mk2ninja/os/descriptors.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

ShellAnswer ask_shell(const Shell& shell, std::string_view script, Strings environment) {
  Pipe answer = make_pipe();
  const Descriptor errors = anonymous_file();
  const Started child =
      start_process({.arguments = shell.arguments_through_shell(
                         concat("exec 9>&1 >/dev/null </dev/null; ", script), false),
                     .environment = std::move(environment),
                     .output = answer.write.get(),
                     .errors = errors.get()});
  if (child.error != 0) return {.complained = true};
  answer.write = {};
  ShellAnswer result;
  read_all(answer.read.get(), result.text);
  answer.read = {};
  wait_for(child.pid);
  result.complained = size_of_open_file(errors.get()) > 0;
  return result;
}

}  // namespace mk2ninja
