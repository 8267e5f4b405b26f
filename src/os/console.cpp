#include "mk2ninja/os/console.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

std::string source_line(Location location) {
  if (!location || !is_regular_file(location.file.str())) return {};
  const std::string content = read_file(location.file.c_str()).text;
  std::string_view rest = content;
  std::string_view line;
  for (std::uint32_t number = 0; number < location.line; ++number) line = take_line(rest);
  constexpr std::size_t kLongestShown = 200;
  std::string shown(trim_right(line.substr(0, kLongestShown)));
  std::erase_if(shown, [](char c) { return c != '\t' && static_cast<unsigned char>(c) < ' '; });
  return shown;
}

}  // namespace

void Transcript::add(Stream stream, std::string_view text) {
  if (text.empty()) return;
  if (pieces.empty() || pieces.back().stream != stream) pieces.push_back({stream});
  pieces.back().text += text;
}

void Transcript::add(const Transcript& more) {
  for (const Piece& piece : more.pieces) add(piece.stream, piece.text);
}

void Transcript::drop(Stream stream) {
  std::erase_if(pieces, [stream](const Piece& piece) { return piece.stream == stream; });
}

std::string Transcript::text_of(Stream stream) const {
  std::string text;
  for (const Piece& piece : pieces) {
    if (piece.stream == stream) text += piece.text;
  }
  return text;
}

void Console::identify(std::string_view program, int level) {
  program_ = program;
  prefix_ = level == 0 ? concat(program, ": ") : concat(program, "[", std::to_string(level), "]: ");
}

bool Console::has_colour(Stream stream) const {
  return colour_allowed_ && is_terminal(static_cast<int>(stream));
}

std::string Console::directory_line(std::string_view verb) const {
  // Vim follows such a line only if the program's name is all letters.
  const bool is_plain_name = std::ranges::all_of(program_, is_letter);
  return concat(is_plain_name ? program_ : "make", prefix_.substr(program_.size()), verb,
                " directory '", directory_, "'\n");
}

void Console::enter_directory() {
  if (entered_ || directory_.empty() || is_brief()) return;
  entered_ = true;
  clear_status();
  emit(Stream::out, directory_line("Entering"));
}

void Console::leave_directory() {
  clear_status();
  if (entered_) emit(Stream::out, directory_line("Leaving"));
  entered_ = false;
}

void Console::write(Stream stream, std::string_view text) {
  if (capture_.text != nullptr) {
    *capture_.text += text;
  } else if (const int held = stream == Stream::out ? capture_.out : capture_.err; held >= 0) {
    write_all(held, text);
  } else {
    status_shown_ |= shares_status_line_ && !is_within_line_;
    clear_status();
    enter_directory();
    emit(stream, text);
    if (!text.empty()) is_within_line_ = !text.ends_with('\n');
  }
}

std::string Console::within_directory(std::string_view lines) const {
  if (!is_brief() || directory_.empty()) return std::string(lines);
  return concat(directory_line("Entering"), lines, directory_line("Leaving"));
}

void Console::print(std::string_view text) { write(Stream::out, concat(text, "\n")); }

void Console::message(std::string_view text) { write(Stream::out, format({}, text)); }

void Console::warn(Location location, std::string_view text) {
  write(Stream::err, format(location, text));
}

std::string Console::format(Location location, std::string_view text) const {
  return concat(location ? location.str() + ": " : prefix_, text, "\n");
}

void Console::report(const Error& error) {
  const std::string text = paint("1;31", concat("*** ", error.what(), ".  Stop."));
  write(Stream::err, within_directory(format(error.location(), text)));
  const bool shows_line = is_terminal(kStandardError);
  if (const std::string line = shows_line ? source_line(error.location()) : ""; !line.empty()) {
    write(Stream::err, concat("  ", std::to_string(error.location().line), " | ", line, "\n"));
  }
  hint(error.hint());
}

void Console::hint(std::string_view text) {
  if (text.empty() || !(always_hints_ || is_terminal(kStandardError))) return;
  write(Stream::err, concat(paint("1;36", "hint:"), " ", text, "\n"));
}

void Console::show_status(std::string_view text) {
  if (is_brief() && is_within_line_) return;  // The unfinished line may be a prompt.
  text = text.substr(0, terminal_width(kStandardOutput) - 1);
  const bool bold = has_colour(Stream::out) && !is_brief();
  emit_status(concat("\r", bold ? "\033[1m" : "", text, bold ? "\033[0m" : "", "\033[K"));
  status_shown_ = has_had_status_ = true;
}

void Console::clear_status() {
  if (std::exchange(status_shown_, false)) emit_status(kEraseLine);
}

void Console::log_status(std::string_view text) {
  clear_status();
  emit_status(concat(std::exchange(is_within_line_, false) ? "\n" : "", text, "\n"));
}

void Console::emit_status(std::string_view text) {
  const ScopedValue no_copy(copy_, static_cast<Transcript*>(nullptr));
  emit(Stream::out, text);
}

void Console::emit(Stream stream, std::string_view text) {
  if (copy_ != nullptr) copy_->add(stream, text);
  if (!write_all(static_cast<int>(stream), text) && stream == Stream::out) lost_output_ = true;
}

std::string Console::paint(std::string_view code, std::string_view text) const {
  return has_colour(Stream::err) ? concat("\033[", code, "m", text, "\033[0m") : std::string(text);
}

}  // namespace mk2ninja
