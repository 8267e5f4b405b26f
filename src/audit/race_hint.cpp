#include "mk2ninja/audit/race_hint.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/recipe_effects.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {
namespace {

// Guesses which missing file a command has failed for, since its output does not come to us. A
// wrong guess costs only a hint that is missing or needless.

/// Empty for any other line.
std::string_view included_by(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#') || !trim_left(line.substr(1)).starts_with("include")) return {};
  line.remove_prefix(std::min(line.find_first_of("\"<"), line.size() - 1) + 1);
  return line.substr(0, line.find_first_of("\">"));
}

class MissingFiles {
 public:
  Strings run(std::string_view line) {
    for (const ShellCommand& command : lex_shell_line(line).commands) add_command(command);
    return std::move(missing_);
  }

 private:
  void add_command(const ShellCommand& command) {
    const Invocation call = as_compiler_call(command.arguments(), 0);
    const Strings outputs = call.values_of(Meaning::output);
    for (const ShellWord& word : command.words) {
      const bool is_output = word.role > ShellWord::Role::input || has(outputs, word.text);
      if (word.text.starts_with('-') || (&word == command.program() && !contains(word.text, '/'))) {
        continue;
      }
      add(is_output ? parent_directory(word.text) : word.text);
      if (guess::is_source_file(word.text)) {
        add_headers(word.text, call.values_of(Meaning::include_directory));
      }
    }
    for (const std::string& library : call.values_of(Meaning::library)) {
      for (const std::string& directory : call.values_of(Meaning::library_directory)) {
        const std::string stem = join_path(directory, "lib" + library);
        if (entry_exists(stem + ".a") || entry_exists(stem + ".so")) continue;
        for (const char* suffix : {".a", ".so"}) add(stem + suffix);
      }
    }
  }

  void add_headers(const std::string& source, const Strings& search_path) {
    constexpr std::size_t kMostFiles = 500;
    Strings files{normalize_path(source)};
    for (std::size_t i = 0; i < files.size() && i < kMostFiles; ++i) {
      const std::string text = is_regular_file(files[i]) ? read_file(files[i]).text : "";
      for (const std::string_view line : split(text)) {
        const std::string_view header = included_by(line);
        if (header.empty()) continue;
        Strings places{absolute_path(parent_directory(files[i]), header)};
        for (const std::string& each : search_path) places.push_back(absolute_path(each, header));
        const auto found = std::ranges::find_if(places, entry_exists);
        if (found == places.end()) missing_.insert(missing_.end(), places.begin(), places.end());
        if (found != places.end() && !has(files, *found)) files.push_back(*found);
      }
    }
  }

  void add(std::string_view path) {
    for (std::string each = normalize_path(path); !entry_exists(each) && each != ".";
         each = parent_directory(std::string(each))) {
      missing_.push_back(each);
    }
  }

  Strings missing_;
};

/// Whether a makefile in the directory of this relative path, or on the way there, names the file.
bool is_named_by_makefile_nearby(std::string_view path) {
  for (std::string_view folder = directory_part(path); !folder.empty();
       folder = directory_part(folder.substr(0, folder.size() - 1))) {
    for (const std::string_view makefile : kDefaultMakefiles) {
      if (has_whole_word(read_file(concat(folder, makefile)).text, file_part(path))) return true;
    }
  }
  return false;
}

bool may_be_made_in(Session& session, const std::string& path) {
  const Name name = Name::find(path);
  const Node* node = session.resolver.graph().find(name);
  const Target* target = session.database.find_target(name);
  const bool has_recipe = (node != nullptr && node->recipe != nullptr) ||
                          (target != nullptr && target->recipe() != nullptr);
  // A sub-make cannot see what those beside it make.
  const bool is_elsewhere =
      session.setup.level > 0 && path.starts_with("../") && is_named_by_makefile_nearby(path);
  return (has_recipe && !session.database.marks(name).phony) || is_elsewhere;
}

/// The job's targets, and those that wait for it, are missing for a good reason.
Strings own_files_of(const Job& job, const std::string& line) {
  Strings own = job.node == nullptr ? RecipeEffects::of({{line}}).made_files() : Strings();
  own.push_back(job.name.str());
  for (const Job::Deletable& target : job.deletable) own.push_back(target.name.str());
  if (job.node == nullptr) return own;
  for (const Node* sibling : job.node->siblings) own.push_back(sibling->name.str());
  for (const Node* above = job.node->parent; above != nullptr; above = above->parent) {
    own.push_back(above->name.str());
  }
  return own;
}

/// What a line of shell names as input and is missing now: operands, the headers of its sources,
/// its libraries, and the directories that any of its files would be in.
Strings missing_files_of(std::string_view line) { return MissingFiles().run(line); }

}  // namespace

bool RaceHint::runs_beside_others() const {
  return !setup_.is_reference_run && (!context_.slots.is_serial() || is_made_by_caller);
}

void RaceHint::target_reached(Node& node, TargetEvent event, std::size_t /*depth*/) {
  if (event == TargetEvent::lacks_rule && node.recipe == nullptr && runs_beside_others()) {
    missing_.push_back(node.name.str());
  }
}

void RaceHint::job_ended(const Job& job) {
  if (job.outcome != Outcome::failure || job.failure.signal != 0 || !job.reports_errors ||
      !runs_beside_others()) {
    return;
  }
  const JobCommand& command = job.current_command();
  const std::string line =
      command.source != nullptr ? command.source->text : as_shell_line(command.arguments);
  const Strings own = own_files_of(job, line);
  for (std::string& path : missing_files_of(line)) {
    const auto is_it = [&path](const std::string& each) { return normalize_path(each) == path; };
    if (std::ranges::none_of(own, is_it)) missing_.push_back(std::move(path));
  }
  if (job.node == nullptr) give(is_made_by_caller);  // A native edge has no other job to wait for.
}

void RaceHint::session_ended(Session& session) {
  give([&](const std::string& path) {
    return may_be_made_in(session, path) || (is_made_by_caller && is_made_by_caller(path));
  });
}

void RaceHint::give(const IsMade& is_made) {
  Console& console = context_.console;
  for (const std::string& path : std::exchange(missing_, {})) {
    if (!context_.host.disk.has_entry(path) && !is_made(path)) continue;
    console.always_give_hints();
    return console.hint(concat("'", path,
                               "' was missing, and another target may not have made it in time. "
                               "mk2ninja --audit finds such races, and learns the order"));
  }
}

}  // namespace mk2ninja
