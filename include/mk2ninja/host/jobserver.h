#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// A pipe or FIFO that holds one byte for each job that may still start: make's jobserver.
class Jobserver {
 public:
  /// With no `fifo_path`, a pipe. Throws on failure.
  static std::unique_ptr<Jobserver> create(int tokens, const std::string& fifo_path);
  /// Joins through the value of `--jobserver-auth`. Null, with errno set, if that leads nowhere.
  static std::unique_ptr<Jobserver> join(const std::string& auth);
  ~Jobserver();

  const std::string& auth() const { return auth_; }
  /// Never blocks.
  std::optional<char> take();
  void give(char token);
  int available() const;
  /// Readable when a token may be there.
  int descriptor() const { return reader_.get(); }
  /// The descriptors that children inherit; none for a FIFO.
  const std::vector<int>& inherited() const { return inherited_; }

 private:
  Jobserver() = default;
  bool open_pipe(int read_end, int write_end);
  bool open_fifo(const std::string& path);

  std::string auth_;
  std::string own_fifo_;
  std::vector<int> inherited_;
  Pipe own_pipe_;
  Descriptor reader_;
  int writer_ = -1;
};

}  // namespace mk2ninja
