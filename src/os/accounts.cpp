#include "mk2ninja/os/accounts.h"

#include <unistd.h>

namespace mk2ninja {

std::optional<std::string> look_up_home(const std::string& user, ProcessRunner& processes) {
  // getent knows every source of accounts, and a static program cannot load those itself.
  constexpr int kFieldsBeforeHome = 5;
  Pipe pipe = make_pipe();
  const Started child = processes.start(
      {.arguments = {"getent", "passwd", "--", user.empty() ? std::to_string(getuid()) : user},
       .output = pipe.write.get()});
  pipe.write = {};
  std::string entry;
  read_all(pipe.read.get(), entry);
  if (child.error != 0 || !processes.wait_for(child.pid).succeeded()) return std::nullopt;
  // getent takes a number for the id of an account, but `~0` names a user who is called 0.
  if (!user.empty() && !entry.starts_with(user + ":")) return std::nullopt;
  for (int field = 0; field < kFieldsBeforeHome; ++field) entry.erase(0, entry.find(':') + 1);
  return entry.substr(0, entry.find(':'));
}

}  // namespace mk2ninja
