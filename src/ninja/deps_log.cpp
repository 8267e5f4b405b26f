#include "mk2ninja/ninja/deps_log.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"

namespace mk2ninja {

namespace {

/// Version 4, which Ninja 1.10 to 1.13 read.
class DepsLogWriter {
 public:
  DepsLogWriter() { word(4); }

  void add(Name output, Time time, const std::vector<Name>& inputs) {
    constexpr std::uint32_t kDepsRecord = 0x80000000;
    constexpr std::size_t kMostInputs = 131'000;
    if (inputs.size() > kMostInputs) return;
    std::vector<std::uint32_t> ids{id_of(output), static_cast<std::uint32_t>(time),
                                   static_cast<std::uint32_t>(time >> 32)};
    for (const Name input : inputs) ids.push_back(id_of(input));
    word(static_cast<std::uint32_t>(ids.size() * sizeof(std::uint32_t)) | kDepsRecord);
    out_.append(reinterpret_cast<const char*>(ids.data()), ids.size() * sizeof(std::uint32_t));
  }

  std::string take() { return std::move(out_); }

 private:
  void word(std::uint32_t value) {
    out_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  std::uint32_t id_of(Name written) {
    if (const std::uint32_t known = ids_.get(written)) return known - 1;
    const Name path(normalize_path(written.text()));
    if (ids_.get(path) == 0) {
      const std::size_t padding = (4 - path.text().size() % 4) % 4;
      word(static_cast<std::uint32_t>(path.text().size() + padding + sizeof(std::uint32_t)));
      out_.append(path.text()).append(padding, '\0');
      word(~count_);
      ids_[path] = ++count_;
    }
    const std::uint32_t id = ids_.get(path);
    ids_[written] = id;
    return id - 1;
  }

  std::string out_ = "# ninjadeps\n";
  NameMap<std::uint32_t> ids_;  // Plus one.
  std::uint32_t count_ = 0;
};

}  // namespace

std::string render_deps_log(const Plan& plan, Lowering& lowering) {
  std::vector<Time> times(plan.logged.size());
  for_each_in_parallel(times.size(), [&](std::size_t i) {
    times[i] = stamp_of(plan.logged[i].second->name.c_str()).modified;
  });
  DepsLogWriter writer;

  for (std::size_t i = 0; i < times.size(); ++i) {
    if (times[i] == kMissing) continue;
    const auto& [output, node] = plan.logged[i];
    writer.add(output, times[i], lowering.decisions[*node].logged);
  }
  return writer.take();
}

}  // namespace mk2ninja
