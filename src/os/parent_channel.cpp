#include "mk2ninja/os/parent_channel.h"

#include <unistd.h>

#include <cstring>

namespace mk2ninja {

namespace {

/// The file starts with this and the request. Then come the reports, each behind its header.
constexpr std::string_view kSignature = "mk2ninja reports";

struct Header {
  std::int64_t pid;
  std::uint64_t size;
};

}  // namespace

ReportInbox::ReportInbox(Launch& launch, char request) {
  // A plain -j starts any number of jobs, and their inboxes must not use up all descriptors.
  constexpr int kHighestSpared = 512;
  // A file that already has the number would be closed in the child, since dup2 would do nothing.
  if (file_.get() == kReportDescriptor) file_ = anonymous_file();
  if (file_.get() > kHighestSpared) file_ = {};
  if (write_all(file_.get(), concat(kSignature, std::string(1, request)))) {
    // It goes first, since its number here may be one that the child gets for something else.
    launch.passed.emplace(launch.passed.begin(), file_.get(), kReportDescriptor);
  }
}

std::map<int, std::string> ReportInbox::reports() const {
  std::string bytes;
  lseek(file_.get(), kSignature.size() + 1, SEEK_SET);
  read_all(file_.get(), bytes);
  std::map<int, std::string> found;
  Header header{};
  for (std::string_view rest = bytes; rest.size() >= sizeof header;) {
    std::memcpy(&header, rest.data(), sizeof header);
    rest.remove_prefix(sizeof header);
    if (header.size > rest.size()) break;
    found[static_cast<int>(header.pid)] = rest.substr(0, header.size);
    rest.remove_prefix(header.size);
  }
  return found;
}

std::optional<ReportOutbox> ReportOutbox::find() {
  std::string start(kSignature.size() + 1, '\0');
  if (pread(kReportDescriptor, start.data(), start.size(), 0) < 0 ||
      !start.starts_with(kSignature)) {
    return std::nullopt;
  }
  keep_from_children(kReportDescriptor);
  ReportOutbox outbox;
  outbox.request_ = start.back();
  return outbox;
}

void ReportOutbox::send(std::string_view report) const {
  const Header header{getpid(), report.size()};
  // One appending write, since several sub-makes may end at once.
  write_all(
      kReportDescriptor,
      concat(std::string_view(reinterpret_cast<const char*>(&header), sizeof header), report));
}

}  // namespace mk2ninja
