#include "mk2ninja/history/timeline.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "mk2ninja/base/json.h"
#include "mk2ninja/history/time_report.h"

namespace mk2ninja {
namespace {

std::string json_string(std::string_view bytes) {
  return concat("\"", escape_for_json(as_valid_utf8(bytes)), "\"");
}

/// A viewer nests the events of one row, and cannot show two there that only overlap. So a sub-make
/// starts in the row of its job, and its other jobs get the rows right below that.
class TimelineWriter {
 public:
  explicit TimelineWriter(const PastBuild& build)
      : build_(build), origin_(build.makes.front().started), is_critical_(build.jobs.size()) {
    for (const Index job : CriticalPath::of(build).jobs) is_critical_[job] = true;
  }

  std::string write() {
    std::vector<Block> blocks = blocks_of_jobs(0);
    for (Index make = 1; make < build_.makes.size(); ++make) {
      if (!build_.makes[make].parent) blocks.push_back(block_of_make(make));
    }
    Block all{.started = origin_, .ended = build_.makes.front().ended, .inner = std::move(blocks)};
    arrange(all);
    add_name("process_name", 0, build_.top);
    for (std::size_t row = 0; row < all.rows; ++row) add_name("thread_name", row, "row");
    add_events(all, 0);
    return concat("{\"displayTimeUnit\": \"ms\", \"traceEvents\": [\n", join(events_, ",\n"),
                  "\n]}\n");
  }

 private:
  using Index = PastBuild::Index;

  /// A job or a make, with all that has run within it.
  struct Block {
    std::string fields;  ///< Those of its event, apart from the times and the row.
    Time started = 0;
    Time ended = 0;
    std::vector<Block> inner;
    std::size_t first_row = 0;  ///< Counted from that of the block round it.
    std::size_t rows = 1;
  };

  static void arrange(Block& outer) {
    std::ranges::stable_sort(outer.inner, {}, &Block::started);
    std::vector<Time> free_from;
    for (Block& block : outer.inner) {
      std::size_t& first = block.first_row;
      for (std::size_t row = 0; row < std::min(first + block.rows, free_from.size()); ++row) {
        if (free_from[row] > block.started) first = row + 1;
      }
      free_from.resize(std::max(free_from.size(), first + block.rows));
      std::ranges::fill(std::span(free_from).subspan(first, block.rows), block.ended);
    }
    outer.rows = std::max<std::size_t>(free_from.size(), 1);
  }

  std::vector<Block> blocks_of_jobs(Index make) {
    std::vector<Block> blocks;
    for (const Index index : build_.makes[make].jobs) {
      const PastBuild::Job& job = build_.jobs[index];
      const std::string graph = fmt::format(R"("job": {}, "make": {}, "after": [{}])", index, make,
                                            fmt::join(job.after, ", "));
      if (!job.has_run) {
        add_instant(job, graph);
        continue;
      }
      Block& block = blocks.emplace_back(Block{fields_of(index, graph), job.started, job.ended});
      for (const Index inner : job.sub_makes) block.inner.push_back(block_of_make(inner));
      // A make in the background may outlive its job.
      for (const Block& inner : block.inner) block.ended = std::max(block.ended, inner.ended);
      arrange(block);
    }
    return blocks;
  }

  std::string fields_of(Index index, std::string_view graph) const {
    const PastBuild::Job& job = build_.jobs[index];
    std::string arguments(graph);
    if (job.place) {
      arguments += R"(, "rule": )" + json_string(build_.path_of(job.make, job.place.str()));
    }
    if (job.peak_memory > 0) arguments += fmt::format(R"(, "peak_bytes": {})", job.peak_memory);
    if (is_critical_[index]) arguments += R"(, "critical": true)";
    if (job.is_restored) arguments += R"(, "restored": true)";
    if (job.has_failed) arguments += R"(, "failed": true)";
    return fmt::format(R"("name": {}, "cat": "{}", "args": {{{}}})", json_string(job.path),
                       job.is_leaf() ? "job" : "recursion", arguments);
  }

  Block block_of_make(Index index) {
    const PastBuild::Make& make = build_.makes[index];
    const std::string name =
        concat("make -C ", make.directory, make.goals.empty() ? "" : " ", make.goals);
    Block block{
        fmt::format(R"("name": {}, "cat": "make", "args": {{"make": {}{}}})", json_string(name),
                    index, make.parent ? fmt::format(R"(, "parent": {})", *make.parent) : ""),
        make.started, make.ended, blocks_of_jobs(index)};
    for (const Block& inner : block.inner) block.ended = std::max(block.ended, inner.ended);
    arrange(block);
    return block;
  }

  Time microseconds(Time time) const { return (time - origin_) / 1000; }

  void add_events(const Block& outer, std::size_t first_row) {
    for (const Block& block : outer.inner) {
      const std::size_t row = first_row + block.first_row;
      const Time start = microseconds(block.started);
      events_.push_back(
          fmt::format(R"({{"ph": "X", "pid": 1, "tid": {}, "ts": {}, "dur": {}, {}}})", row + 1,
                      start, microseconds(block.ended) - start, block.fields));
      add_events(block, row);
    }
  }

  /// A target that has run no recipe was ready when all that it needs was.
  void add_instant(const PastBuild::Job& target, std::string_view graph) {
    Time ready = origin_;
    for (const Index job : target.after) {
      ready = std::max({ready, build_.jobs[job].ended, ready_[job]});
    }
    ready_[static_cast<Index>(&target - build_.jobs.data())] = ready;
    events_.push_back(fmt::format(
        R"({{"ph": "i", "s": "p", "pid": 1, "tid": 1, "ts": {}, "name": {}, "cat": "ready", "args": {{{}}}}})",
        microseconds(ready), json_string(target.path), graph));
  }

  void add_name(std::string_view kind, std::size_t row, std::string_view name) {
    events_.push_back(fmt::format(
        R"({{"ph": "M", "pid": 1, "tid": {}, "ts": 0, "name": "{}", "args": {{"name": {}}}}})",
        row + 1, kind, json_string(name)));
  }

  const PastBuild& build_;
  Time origin_;
  std::vector<bool> is_critical_;
  std::vector<Time> ready_ = std::vector<Time>(build_.jobs.size());
  Strings events_;
};

}  // namespace

std::string render_timeline(const PastBuild& build) { return TimelineWriter(build).write(); }

}  // namespace mk2ninja
