#include "reader.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/eval/file_names.h"
#include "mk2ninja/make/eval/startup.h"
#include "rule_line.h"

namespace mk2ninja {
namespace {

bool is_test(std::string_view keyword) {
  return keyword.starts_with("if") && is_one_of(keyword, {"ifeq", "ifneq", "ifdef", "ifndef"});
}

/// The `ifeq` and `ifdef` blocks that are open in one file.
class Conditionals {
 public:
  explicit Conditionals(Evaluator& evaluator) : evaluator_(evaluator) {}

  /// Returns false if `keyword` is not a conditional directive.
  bool handle(std::string_view keyword, std::string_view rest) {
    if (is_test(keyword)) {
      const State state =
          skipping() ? State::done : (holds(keyword, rest) ? State::taking : State::searching);
      open_.push_back({state});
    } else if (keyword == "else") {
      handle_else(rest);
    } else if (keyword == "endif") {
      if (!rest.empty()) warn_of_extra_text(keyword);
      if (open_.empty()) fail("extraneous 'endif'");
      open_.pop_back();
    } else {
      return false;
    }
    return true;
  }

  bool skipping() const { return !open_.empty() && open_.back().state != State::taking; }
  bool any_open() const { return !open_.empty(); }

 private:
  enum class State { taking, searching, done };
  struct Block {
    State state = State::taking;
    bool seen_else = false;
  };

  bool holds(std::string_view keyword, std::string_view rest) {
    if (keyword.ends_with("def")) {
      const std::string expanded = evaluator_.expand(rest);
      const std::string_view name = trim_right(expanded);
      if (first_word(name).size() != name.size()) fail("invalid syntax in conditional");
      const Variable* variable = evaluator_.find(Name(name));
      return (variable != nullptr && !variable->value.empty()) == (keyword == "ifdef");
    }
    const auto comparison = parse_comparison(rest);
    if (!comparison) fail("invalid syntax in conditional");
    const std::string left = evaluator_.expand(comparison->left);
    if (!comparison->extra.empty()) warn_of_extra_text(keyword);
    return (left == evaluator_.expand(comparison->right)) == (keyword == "ifeq");
  }

  void handle_else(std::string_view rest) {
    if (open_.empty()) fail("extraneous 'else'");
    Block& block = open_.back();
    if (block.seen_else) fail("only one 'else' per conditional");
    block.state = block.state == State::searching ? State::taking : State::done;
    block.seen_else = rest.empty();
    if (rest.empty()) return;
    const std::string_view keyword = take_word(rest);
    if (!is_test(keyword)) return warn_of_extra_text("else");
    if (block.state == State::taking && !holds(keyword, trim_left(rest))) {
      block.state = State::searching;
    }
  }

  void warn_of_extra_text(std::string_view keyword) {
    evaluator_.warn(evaluator_.context.line,
                    concat("extraneous text after '", keyword, "' directive"));
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw Error(evaluator_.context.line, message);
  }

  Evaluator& evaluator_;
  std::vector<Block> open_;
};

/// Reads the lines of one file or one `$(eval)`.
class Reader {
 public:
  /// Without a file, every line counts as the one that is current now.
  Reader(Evaluator& evaluator, std::string_view text, Name file, bool may_set_default_goal)
      : evaluator_(evaluator),
        lines_(text),
        file_(file),
        may_set_default_goal_(may_set_default_goal),
        conditionals_(evaluator) {}

  void read() {
    const ScopedValue line_scope(evaluator_.context.line, evaluator_.context.line);
    while (const auto line = next_line()) read_line(*line);
    if (conditionals_.any_open()) {
      throw Error(file_ ? Location{file_, lines_.lines_read() + 1} : evaluator_.context.line,
                  "missing 'endif'");
    }
    close_rule();
  }

 private:
  std::optional<std::string_view> next_line() {
    const auto line = lines_.next();
    if (file_) evaluator_.context.line = {file_, lines_.offset() + 1};
    return line;
  }

  bool is_posix() const { return evaluator_.database.modes.posix; }
  bool starts_like_recipe(std::string_view line) const {
    return line.starts_with(evaluator_.recipe_prefix);
  }

  void read_line(std::string_view raw) {
    if (rule_ && starts_like_recipe(raw)) {
      if (!conditionals_.skipping()) {
        rule_->add_recipe_line(raw.substr(1), evaluator_.context.line, evaluator_.recipe_prefix);
      }
      return;
    }
    const std::string_view line =
        trim_left(without_comment(join_continuations(raw, is_posix(), storage_), storage_));
    if (line.empty()) return;
    if (const auto definition = parse_definition(line, false)) return read_definition(*definition);
    std::string_view rest = line;
    const std::string_view keyword = take_word(rest);
    rest = trim_left(rest);
    if (in_skipped_define_) {
      in_skipped_define_ = keyword != "endef" || !rest.empty();
      return;
    }
    if (conditionals_.handle(keyword, rest) || conditionals_.skipping()) return;
    close_rule();
    if (read_directive(keyword, rest)) return;
    if (starts_like_recipe(raw)) {
      throw Error(evaluator_.context.line, "recipe commences before first target");
    }
    rule_ = read_rule_line(evaluator_, raw);
    if (!rule_) return;
    if (may_set_default_goal_) offer_default_goal(evaluator_, *rule_);
    // `.POSIX` cannot wait for the end of its rule, since it changes how the next line is joined.
    if (has(rule_->targets, evaluator_.names.posix)) enter_posix_mode(evaluator_);
  }

  void close_rule() {
    if (!rule_) return;
    OpenRule rule = std::move(*rule_);
    rule_.reset();
    record_rule(evaluator_, std::move(rule));
  }

  void read_definition(const Definition& definition) {
    if (conditionals_.skipping()) {
      in_skipped_define_ |= definition.kind == Definition::Kind::define;
      return;
    }
    close_rule();
    const Origin origin =
        definition.modifiers.is_override ? Origin::override_directive : Origin::file;
    Assignment assignment = definition.assignment;
    Setting setting{
        .origin = origin, .modifiers = definition.modifiers, .location = evaluator_.context.line};
    std::string body;
    if (definition.kind == Definition::Kind::undefine) {
      return undefine_global(evaluator_, trimmed_name(assignment.name), origin);
    }
    if (definition.kind == Definition::Kind::define) {
      assignment = parse_assignment(assignment.name).value_or(assignment);
      if (!assignment.value.empty()) {
        evaluator_.warn(setting.location, "extraneous text after 'define' directive");
      }
      setting.name = trimmed_name(assignment.name);
      assignment.value = body = read_define_body(setting.location);
    } else {
      setting.name = variable_name(evaluator_, assignment.name);
    }
    setting.op = assignment.op;
    setting.value = assignment.value;
    assign_global(evaluator_, setting);
  }

  Name trimmed_name(std::string_view text) {
    const Name name(trim(evaluator_.expand(text)));
    if (!name) throw Error(evaluator_.context.line, "empty variable name");
    return name;
  }

  std::string read_define_body(Location start) {
    std::string body;
    std::size_t depth = 1;
    while (const auto raw = next_line()) {
      const std::string_view line = join_continuations(*raw, is_posix(), storage_);
      std::string_view rest = line;
      const std::string_view keyword = starts_like_recipe(line) ? "" : take_word(rest);
      if (keyword == "define") ++depth;
      if (keyword == "endef") {
        std::string scratch;
        if (!trim(without_comment(rest, scratch)).empty()) {
          evaluator_.warn(evaluator_.context.line, "extraneous text after 'endef' directive");
        }
        if (--depth == 0) {
          if (!body.empty()) body.pop_back();
          return body;
        }
      }
      body.append(line).push_back('\n');
    }
    throw Error(start, "missing 'endef', unterminated 'define'");
  }

  bool read_directive(std::string_view keyword, std::string_view rest) {
    if (keyword == "export" || keyword == "unexport") {
      read_export(keyword == "export" ? Export::yes : Export::no, rest);
    } else if (keyword == "vpath") {
      apply_vpath_directive(evaluator_.database, evaluator_.expand(rest));
    } else if (is_one_of(keyword, {"include", "-include", "sinclude"})) {
      read_include(rest, keyword != "include");
    } else if ((keyword == "load" || keyword == "-load") && !rest.starts_with(':')) {
      if (keyword == "load") {
        throw Error(evaluator_.context.line,
                    "The 'load' directive is not supported: mk2ninja loads no objects");
      }
    } else {
      return false;
    }
    return true;
  }

  void read_export(Export exported, std::string_view rest) {
    if (rest.empty()) evaluator_.database.modes.export_all = exported == Export::yes;
    const std::string names = evaluator_.expand(rest);
    for (const std::string_view name : Words(names)) set_export(evaluator_, Name(name), exported);
  }

  void read_include(std::string_view rest, bool optional) {
    const std::vector<Name> names = parse_names(evaluator_, evaluator_.expand(rest));
    read_makefiles(evaluator_, names, {optional, true, may_set_default_goal_});
  }

  Evaluator& evaluator_;
  LineReader lines_;
  Name file_;
  bool may_set_default_goal_;
  Conditionals conditionals_;
  std::optional<OpenRule> rule_;
  bool in_skipped_define_ = false;
  std::string storage_;
};

void cut_lines_at_nul(Evaluator& evaluator, Name name, std::string& text) {
  std::string kept;
  Location location{name, 1};
  for (std::string_view rest = text; !rest.empty(); ++location.line) {
    const std::string_view line = take_line(rest);
    if (line.starts_with('\0')) {
      evaluator.warn(location, "warning: NUL character seen; rest of line ignored");
    }
    kept.append(line.substr(0, line.find('\0'))).push_back('\n');
  }
  text = std::move(kept);
}

}  // namespace

void read_text(Evaluator& evaluator, std::string_view text) {
  const ScopedValue depth(evaluator.context.eval_depth, evaluator.context.eval_depth + 1);
  if (evaluator.context.eval_depth > kMaxEvalDepth) {
    evaluator.fail(concat("$(eval) nested more than ", std::to_string(kMaxEvalDepth), " deep"));
  }
  const ScopedValue definition(evaluator.context.definition, Location{});
  Reader(evaluator, text, {}, true).read();
}

void read_makefile_text(Evaluator& evaluator, Name name, std::string text,
                        bool may_set_default_goal) {
  normalize_makefile_text(text, name);
  if (ends_lines_with_bare_return(text)) {
    evaluator.warn({name, 1},
                   "warning: the lines end in a bare CR, so all is read as one line; convert the "
                   "file with: tr '\\r' '\\n'");
  }
  if (contains(text, '\0')) cut_lines_at_nul(evaluator, name, text);
  Reader(evaluator, text, name, may_set_default_goal).read();
}

}  // namespace mk2ninja
