#include "mk2ninja/ninja/edge_call.h"

#include <array>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {
namespace {

struct KindRow {
  std::string_view word;
  std::size_t fewest_arguments = 0;
};

/// The rows are in the order of the enum. Manifests of earlier releases have these words too.
constexpr std::array<KindRow, 8> kKinds{{
    {"check"},
    {"job", 1},
    {"make", 1},
    {"goal"},
    {"asked"},
    {"late", 1},
    {"call"},
    {"settle"},
}};

}  // namespace

std::string EdgeOrigin::format() const {
  return concat(kEdgeOption, " ", shell_quote(manifest), " ", settings_id);
}

std::string EdgeCall::format() const {
  std::string text(kKinds[static_cast<std::size_t>(kind)].word);
  for (const std::string& argument : arguments) {
    text += concat(" ", shell_quote(escape_line_breaks(argument)));
  }
  return text;
}

std::pair<EdgeOrigin, EdgeCall> EdgeCall::parse(const Strings& words) {
  constexpr std::size_t kFixedWords = 4;
  if (words.size() < kFixedWords) throw Error("--edge is for the commands in a manifest");
  EdgeCall call;
  for (std::size_t i = kFixedWords; i < words.size(); ++i) {
    call.arguments.push_back(unescape_line_breaks(words[i]));
  }
  const auto* row =
      std::ranges::find_if(kKinds, [&words](const KindRow& each) { return each.word == words[3]; });
  if (row == kKinds.end() || call.arguments.size() < row->fewest_arguments) {
    throw Error(concat("unknown kind of edge '", words[3], "'; run mk2ninja again"));
  }
  call.kind = static_cast<Kind>(row - kKinds.begin());
  return {{words[1], words[2]}, call};
}

template <typename Codec>
void transfer(Codec& codec, JobCommand& step) {
  transfer_all(codec, step.arguments, step.may_fail, step.place);
}

template <typename Codec>
void transfer(Codec& codec, RecipeCall::Message& message) {
  transfer_all(codec, message.text, message.is_warning);
}

template <typename Codec>
void transfer(Codec& codec, RecipeCall& call) {
  transfer_all(codec, call.name, call.targets, call.deletes_on_error, call.depfile,
               call.depfile_copy, call.is_skippable, call.is_forced, call.default_goal,
               call.messages, call.steps);
}

namespace {

std::string_view word_for(RecipeCall::Form form) {
  constexpr std::string_view kWords[] = {"run", "compile", "failed"};
  return kWords[static_cast<std::size_t>(form)];
}

/// The table carries this in place of the program's identity, since a recipe may replace the
/// program. Raise it with any change to the three `transfer` functions above, or to EdgeRule.
constexpr Hash kTableFormat = 1;

/// No target's name has a NUL in it.
std::string rule_key(Name target) { return concat(std::string_view("\0", 1), target.text()); }

[[noreturn]] void refuse() { throw Error("--recipe is for the commands in a manifest"); }

RecipeCall compile_call(const std::string& depfile_copy, Strings arguments) {
  RecipeCall call{.steps = {{std::move(arguments)}}};
  const std::string line = as_shell_line(call.steps.front().arguments);
  const std::vector<CompileCommand> compiles = find_compile_commands({{line}});
  if (compiles.empty()) return call;
  call.name = compiles.front().output;
  call.targets = {call.name};
  if (!depfile_copy.empty()) call.depfile = compiles.front().depfile;
  call.depfile_copy = depfile_copy;
  return call;
}

}  // namespace

std::string RecipeCall::start_of(Form form, const Layout& layout) {
  return concat(shell_quote(program_path()), " ", kRecipeOption, " ",
                shell_quote(layout.manifest()), " ", word_for(form));
}

RecipeCall RecipeCall::find(const Layout& layout, const Strings& words) {
  if (words.size() > 2 && words[0] == word_for(Form::compile)) {
    return compile_call(words[1], {words.begin() + 2, words.end()});
  }
  if (words.size() > 2 && words[0] == word_for(Form::failed)) {
    RecipeCall call = compile_call("", {words.begin() + 2, words.end()});
    call.failed_with =
        static_cast<int>(std::clamp<std::int64_t>(parse_integer(words[1]).value_or(1), 1, 255));
    return call;
  }
  if (words.size() != 2 || words[0] != word_for(Form::run)) refuse();
  const std::string table = layout.recipes();
  try {
    return RecipeTable::find(StoredFile(table).bytes(), unescape_line_breaks(words[1]));
  } catch (const Damaged&) {
    if (const int error = read_file(table).error) fail_to("read", table, error);
    remove_file(layout.watch());
    throw Error(concat(table, " is damaged; the next ninja run rebuilds it"));
  }
}

std::string RecipeCall::encoded() const {
  RecipeTable table;
  table.add(*this);
  return table.finish();
}

void RecipeTable::add(const RecipeCall& call) { writer_.add_encoded(call.name, call); }

void RecipeTable::add(Name target, const EdgeRule& rule) {
  encode(encoder_, rule);
  writer_.add(rule_key(target), encoder_);
}

FindEdgeRule RecipeTable::rules_in(const std::string& path) {
  return [path, file = std::shared_ptr<StoredFile>()](Name target) mutable {
    try {
      if (!file) file = std::make_shared<StoredFile>(path);
      const RecordReader reader(file->bytes(), kTableFormat);
      const std::string key = rule_key(target);
      return reader.find(key) ? reader.decoded<EdgeRule>(key) : EdgeRule();
    } catch (const Damaged&) {
      return EdgeRule();
    }
  };
}

std::string RecipeTable::finish() { return writer_.finish(kTableFormat); }

RecipeCall RecipeTable::find(std::string_view bytes, std::string_view name) {
  return RecordReader(bytes, kTableFormat).decoded<RecipeCall>(name);
}

}  // namespace mk2ninja
