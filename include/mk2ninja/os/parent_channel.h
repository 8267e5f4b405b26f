// How a sub-make tells the make above it what it has looked at: a file in memory, inherited under a
// fixed descriptor. A variable would make the environment of a traced step differ from any other's.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// Where the make above receives the reports.
class ReportInbox {
 public:
  /// Every sub-make below the launch can read `request`. Where descriptors are scarce, none can.
  ReportInbox(Launch& launch, char request);
  /// Each report is under the process id of its sender.
  std::map<int, std::string> reports() const;

 private:
  Descriptor file_ = anonymous_file();
};

/// Where a sub-make sends its report.
class ReportOutbox {
 public:
  /// Gives nothing if nobody listens. Our own children do not inherit it.
  static std::optional<ReportOutbox> find();
  char request() const { return request_; }
  void send(std::string_view report) const;

 private:
  char request_ = 0;
};

}  // namespace mk2ninja
