// Finding and loading makefiles.
#include <cerrno>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/os/system.h"
#include "reader.h"

namespace mk2ninja {
namespace {

/// Whether a plain depfile that is included at this point can take the fast path.
bool accepts_depfiles(const Evaluator& evaluator) {
  // A depfile's rules are merged late, which must not change the default goal.
  const Variable* goal = evaluator.database.variables.peek(evaluator.names.default_goal);
  return goal != nullptr && !goal->value.empty() && !evaluator.context.rules_closed &&
         evaluator.recipe_prefix == '\t';
}

class Includer {
 public:
  Includer(Evaluator& evaluator, Inclusion inclusion)
      : evaluator_(evaluator), database_(evaluator.database), inclusion_(inclusion) {}

  /// Returns false if this took the full reader, which may have changed files.
  bool include(Name name, FileContent content) {
    const Name written = name;
    if (content.error == ENOENT && inclusion_.searches && !name.text().starts_with('/')) {
      search(name, content);
    }
    if (content.error == EMFILE || content.error == ENFILE || content.error == ENOMEM) {
      throw Error(evaluator_.context.line, error_text(content.error));
    }
    if (content.error != 0 && content.stamp.exists()) {
      throw Error(concat(name.text(), ": ", error_text(content.error)));
    }
    const bool plain = content.error == 0 && inclusion_.searches && accepts_depfiles(evaluator_) &&
                       scan_depfile(content.text, words_);
    database_.makefiles.push_back(
        {name, evaluator_.context.line, inclusion_.optional, content.error});
    evaluator_.observer.note_read(name, content, plain);
    if (content.error != 0 && !inclusion_.searches) {
      evaluator_.warn({}, concat(name.text(), ": ", error_text(content.error)));
    }
    if (content.error != 0) return true;
    add_to_makefile_list(name);
    if (plain) {
      database_.depfiles.push_back(database_.make_depfile(name, database_.next_order(), words_));
    } else {
      read_makefile_text(evaluator_, written, std::move(content.text),
                         inclusion_.may_set_default_goal);
    }
    return plain;
  }

 private:
  /// Replaces the name and the content if the file is in a directory of the include path.
  void search(Name& name, FileContent& content) {
    Observer& observer = evaluator_.observer;
    if (!directories_) directories_ = include_path(evaluator_);
    for (const std::string& directory : *directories_) {
      const std::string path = join_path(directory, name.text());
      const bool is_there = has(evaluator_.options.include_dirs, directory)
                                ? observer.exists(path)
                                : observer.system_file(path, Links::keep).exists();
      if (!is_there) continue;
      // The search counts only for as long as the file is missing under its own name.
      observer.note_read(name, content);
      name = Name(without_dot_slash(path));
      content = observer.read_ahead(path.c_str());
      return;
    }
  }

  void add_to_makefile_list(Name name) {
    Variable* list = database_.variables.find(evaluator_.names.makefile_list);
    if (list == nullptr) {
      list = &define_global(evaluator_, evaluator_.names.makefile_list, "", Origin::file,
                            Flavor::simple);
    }
    if (list->origin > Origin::file) return;
    if (!list->value.empty()) list->value += ' ';
    list->value += name.text();
    list->parsed.reset();
  }

  Evaluator& evaluator_;
  Database& database_;
  Inclusion inclusion_;
  DepfileWords words_;
  std::optional<Strings> directories_;
};

}  // namespace

Strings include_path(Evaluator& evaluator) {
  Observer& observer = evaluator.observer;
  Strings directories;
  bool with_system = true;
  for (const std::string& directory : evaluator.options.include_dirs) {
    if (directory == "-") {
      directories.clear();
      with_system = false;
    } else if (observer.is_directory(directory)) {
      directories.push_back(directory);
    }
  }
  if (!with_system) return directories;
  for (const char* directory : {"/usr/gnu/include", "/usr/local/include", "/usr/include"}) {
    if (observer.system_file(directory, Links::follow).is_directory()) {
      directories.emplace_back(directory);
    }
  }
  return directories;
}

void read_makefiles(Evaluator& evaluator, std::span<const Name> names, Inclusion inclusion) {
  const ScopedValue depth(evaluator.context.include_depth, evaluator.context.include_depth + 1);
  if (evaluator.context.include_depth > kMaxIncludeDepth) {
    throw Error(evaluator.context.line,
                concat("includes nested more than ", std::to_string(kMaxIncludeDepth), " deep"));
  }
  LargeStack::check_room();
  // Long runs of depfiles are read ahead, on several threads.
  constexpr std::size_t kLargestBatch = 4096;
  Includer includer(evaluator, inclusion);
  std::vector<FileContent> batch;
  for (std::size_t batch_size = 1; !names.empty();) {
    batch.resize(std::min(batch_size, names.size()));
    for_each_in_parallel(batch.size(), [&](std::size_t i) {
      batch[i] = evaluator.observer.read_ahead(names[i].c_str());
    });
    batch_size = std::min(batch_size * 8, kLargestBatch);
    for (FileContent& content : batch) {
      const Name name = names.front();
      names = names.subspan(1);
      if (includer.include(name, std::move(content))) continue;
      // The rest of the batch may be out of date now, and is read again.
      batch_size = 1;
      break;
    }
  }
}

}  // namespace mk2ninja
