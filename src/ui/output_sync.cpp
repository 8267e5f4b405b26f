#include "mk2ninja/ui/output_sync.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kLockPrefix = "fnm:";

}  // namespace

class OutputSync::HeldOutput final : public JobOutput {
 public:
  explicit HeldOutput(const OutputSync& sync) : JobOutput(sync.console_), sync_(sync) {}

  Console::Capture capture() override { return {out_.get(), err_ ? err_.get() : out_.get()}; }

  // A sub-make groups its own output, so we hold that back only under -Orecurse.
  Console::Capture begin(const JobCommand& command) override {
    if (!command.is_recursive() || sync_.mode_ == Mode::recurse) return capture();
    flush();
    return {};
  }

  bool connect(Launch& launch) override {
    if (launch.output < 0) console_.clear_status();
    return false;
  }

  void command_passed() override {
    if (sync_.mode_ == Mode::line) flush();
  }

  void finish(bool /*has_made_file*/) override { flush(); }

 private:
  void flush() {
    const std::string out = take_content(out_);
    const std::string err = take_content(err_);
    if (out.empty() && err.empty()) return;
    Descriptor lock;
    try {
      lock = lock_file(sync_.lock_path_);
    } catch (const Error&) {
      // Output that may interleave is better than none.
    }
    const ScopedValue capture(console_.capture(), Console::Capture{});
    console_.write(Stream::out, out);
    console_.write(Stream::err, err);
    if (sync_.announces_each_piece()) console_.leave_directory();
  }

  const OutputSync& sync_;
  Descriptor out_ = anonymous_file();
  /// Not open if both streams go to the same place.
  Descriptor err_ =
      lead_to_same_file(kStandardOutput, kStandardError) ? Descriptor() : anonymous_file();
};

void OutputSync::configure(MakeOptions& options) {
  constexpr std::string_view kNames[] = {"none", "line", "target", "recurse"};
  if (options.output_sync.empty()) return;
  const auto* const name = std::find(std::begin(kNames), std::end(kNames), options.output_sync);
  if (name == std::end(kNames)) {
    throw Error(concat("unknown output-sync type '", options.output_sync, "'"));
  }
  mode_ = static_cast<Mode>(name - std::begin(kNames));
  if (mode_ == Mode::none) return;
  if (lock_path_.empty() && options.sync_mutex.starts_with(kLockPrefix)) {
    lock_path_ = options.sync_mutex.substr(kLockPrefix.size());
  } else if (lock_path_.empty()) {
    lock_path_ = absolute_path(current_directory(),
                               join_path(temporary_directory(environment_),
                                         concat("GMsync", std::to_string(process_id()))));
    owns_lock_ = true;
  }
  options.sync_mutex = concat(kLockPrefix, lock_path_);
}

void OutputSync::reading_began(Session& session) {
  configure(session.options);
  if (session.options.output_sync.empty() || mode_ == Mode::none) return;
  reading_ = std::make_unique<HeldOutput>(*this);
  capture_before_reading_ = std::exchange(console_.capture(), reading_->capture());
}

void OutputSync::reading_ended(Session& /*session*/) {
  if (!reading_) return;
  console_.capture() = capture_before_reading_;
  std::exchange(reading_, nullptr)->finish(false);
}

void OutputSync::session_prepared(Session& session) {
  configure(session.options);
  if (announces_each_piece()) console_.leave_directory();
  if (mode_ != Mode::none) session.context.reuse.journal.note({MissReason::held_output});
}

void OutputSync::job_created(Job& job) {
  if (mode_ != Mode::none) job.output = std::make_unique<HeldOutput>(*this);
}

void OutputSync::build_ended() {
  if (std::exchange(owns_lock_, false)) remove_file(lock_path_);
}

}  // namespace mk2ninja
