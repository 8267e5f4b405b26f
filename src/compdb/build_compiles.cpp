#include "mk2ninja/compdb/build_compiles.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {

void BuildCompiles::add_job(const Job& job) {
  if (!is_on()) return;
  if (!job.pretence().any()) return lister_.add_running(job.recipe, job.environment);
  // A job that only pretends has no environment, so the preview works one out if a line needs it.
  RecipePreview preview(evaluator_, resolver_, *job.node);
  const auto exported = [&preview] { return preview.exported(); };
  lister_.add(job.recipe, exported, false);
}

void BuildCompiles::add_idle(Node& node) {
  const auto is_source = [](const Link& link) {
    return guess::is_source_file(link.node->name.text());
  };
  if (!is_on() || node.recipe == nullptr ||
      std::none_of(node.links.begin(), node.links.end(), is_source)) {
    return;
  }
  RecipePreview preview(evaluator_, resolver_, node);
  lister_.add(preview);
}

}  // namespace mk2ninja
