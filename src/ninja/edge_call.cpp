#include "mk2ninja/ninja/edge_call.h"

#include <array>

#include "mk2ninja/base/error.h"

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
  const auto* row = std::find_if(kKinds.begin(), kKinds.end(),
                                 [&words](const KindRow& each) { return each.word == words[3]; });
  if (row == kKinds.end() || call.arguments.size() < row->fewest_arguments) {
    throw Error(concat("unknown kind of edge '", words[3], "'; run mk2ninja again"));
  }
  call.kind = static_cast<Kind>(row - kKinds.begin());
  return {{words[1], words[2]}, call};
}

}  // namespace mk2ninja
