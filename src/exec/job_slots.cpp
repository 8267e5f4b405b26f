#include "mk2ninja/exec/job_slots.h"

#include <cerrno>

namespace mk2ninja {

namespace {

constexpr int kTradeIntervalMs = 15;
constexpr Time kTradeInterval = kTradeIntervalMs * kMillisecond;

std::string jobs_word(const MakeOptions& options) {
  return concat("-j", std::to_string(options.jobs.value_or(1)));
}

/// GNU make 4.2 and 4.3 stop at the address of a FIFO, and Ninja knows no other kind. With these
/// words behind that address, each child finds the one for itself:
///
///     --jobserver-style          GNU make 4.4 takes the next word for the argument of this.
///     --jobserver-aut=120,121    Older ones accept the abbreviation, which Ninja ignores.
///     --jobserver-style=fifo     This puts the style right.
///     --old-file                 Every make ignores this in MAKEFLAGS, and the next word with it.
///     --jobserver-auth=fifo:...  Clients such as Linux's take the last word that starts like this.
std::string flags_for_older_make(const Jobserver& server) {
  return concat(" --jobserver-style --jobserver-aut=", server.descriptor_auth(),
                " --jobserver-style=fifo --old-file --jobserver-auth=", server.auth());
}

/// Does nothing if the makefile has taken the jobserver out of MAKEFLAGS.
void add_to_jobserver_flags(Launch& launch, std::string_view flags) {
  for (std::string& entry : launch.environment) {
    if (!entry.starts_with("MAKEFLAGS=")) continue;
    const std::size_t variables = end_of_options_in(entry);
    if (entry.find("--jobserver-auth=") < variables) entry.insert(variables, flags);
  }
}

}  // namespace

void JobSlots::inherit(MakeOptions& options, Console& console) {
  if (options.jobserver_auth.empty()) return;
  const std::string auth = std::exchange(options.jobserver_auth, {});
  if (options.jobs_on_command_line) {
    console.warn(
        concat("warning: ", jobs_word(options), " forced in submake: resetting jobserver mode."));
    return;
  }
  if (join(auth)) {
    options.jobserver_auth = auth;
    return;
  }
  if (auth.starts_with("fifo:")) {
    console.warn(concat("cannot open jobserver ", auth.substr(5), ": ", error_text(errno)));
  }
  console.warn("warning: jobserver unavailable: using -j1.  Add '+' to parent make rule.");
  options.jobs = 1;
}

bool JobSlots::join(const std::string& auth) {
  server_ = Jobserver::join(auth);
  return inherited_ = server_ != nullptr;
}

void JobSlots::configure(MakeOptions& options, Console& console,
                         std::string_view temporary_directory) {
  if (!is_one_of(options.jobserver_style, {"", "pipe", "fifo"})) {
    throw Error(concat("unknown jobserver auth style '", options.jobserver_style, "'"));
  }
  if (inherited_ && options.jobs_from_makefile) {
    console.warn(
        concat("warning: ", jobs_word(options), " forced in makefile: resetting jobserver mode."));
    close();
  }
  unlimited_ = server_ == nullptr && options.jobs == 0;
  if (server_ == nullptr && options.jobs > 1) {
    constexpr int kPipeCapacity = 60'000;
    own_tokens_ = spare_ ? 0 : std::min(options.jobs.value_or(1) - 1, kPipeCapacity);
    server_ = Jobserver::create(
        own_tokens_, options.jobserver_style == "pipe" ? "" : temporary_directory, name_seed_);
    trade_slots();  // Some clients do not wait for a token, but ask only as a job ends.
  }
  options.jobserver_auth = server_ != nullptr ? server_->auth() : "";
}

void JobSlots::borrow_slots(std::function<std::optional<int>()> busy_slots,
                            const std::string& slot_file, int budget) {
  busy_slots_ = std::move(busy_slots);
  spare_.emplace(slot_file, budget - 1);
  budget_ = budget;
}

bool JobSlots::acquire(std::size_t running) {
  if (running <= tokens_.size() || unlimited_) return true;
  const auto token = server_ != nullptr ? server_->take() : std::nullopt;
  if (token) tokens_.push_back(*token);
  return token.has_value();
}

void JobSlots::release(std::size_t running) {
  for (; !tokens_.empty() && tokens_.size() >= running; tokens_.pop_back()) {
    server_->give(tokens_.back());
  }
  // With no job running, every token must be back. A child that was killed took some with it.
  if (running > 0 || server_ == nullptr || inherited_) return;
  for (int lost = (spare_ ? spare_->held() : own_tokens_) - server_->available(); lost > 0;
       --lost) {
    server_->give('+');
  }
}

void JobSlots::wait(bool wants_token, int timeout_ms, std::vector<int> readable) {
  const bool trades = spare_ && server_ != nullptr;
  if (wants_token && server_ != nullptr) readable.push_back(server_->descriptor());
  host_.processes.wait_for_event(readable, trades ? kTradeIntervalMs : timeout_ms);
  if (trades && host_.clock.monotonic() >= next_trade_) trade_slots();
}

void JobSlots::trade_slots() {
  if (!spare_) return;
  next_trade_ = host_.clock.monotonic() + kTradeInterval;
  const std::optional<int> busy = busy_slots_();
  if (!busy) return;
  const int usable = budget_ - *busy;
  // Tokens that lie idle go back, unless there is nobody else to use them.
  if ((server_->available() == 0 || *busy == 1) && !spare_->holds_beyond(usable)) {
    while (spare_->claim(usable)) server_->give('+');
  } else {
    while (spare_->held() > 0 && server_->take()) spare_->release();
  }
}

void JobSlots::connect(Launch& launch, bool is_sub_make) const {
  if (server_ == nullptr) return;
  if (server_->is_fifo()) {
    add_to_jobserver_flags(launch, flags_for_older_make(*server_));
  } else if (!is_sub_make) {
    launch.closed = server_->inherited();
    add_to_jobserver_flags(launch, " --jobserver-auth=-2,-2");
  }
}

void JobSlots::close() {
  release(0);
  server_.reset();
  inherited_ = false;
}

}  // namespace mk2ninja
