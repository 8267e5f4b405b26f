// For tests of the ninja layer.
#pragma once

#include <memory>
#include <string>

#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/ninja/lower/report.h"
#include "mk2ninja/ninja/translation.h"
#include "ninja/lower/lower.h"
#include "runtime_support.h"
#include "support.h"

namespace mk2ninja::test {

/// A translation in a directory of its own. Nothing is written.
class Translated {
 public:
  /// `files` are made first, the oldest first.
  explicit Translated(std::string_view makefile, std::string_view files = {},
                      const TranslationOptions& options = {}) {
    write_file("Makefile", makefile);
    create_files(files);
    isolate(runtime_);
    translation_ = std::make_unique<Translation>(
        translate_makefiles(runtime_.context, runtime_.setup, session_, options, {}, 1));
  }

  Translation& translation() { return *translation_; }
  Session& session() { return *session_; }
  const Analysis& analysis() const { return translation_->analysis(); }
  const Analysis* operator->() const { return &analysis(); }
  const Plan& plan() const { return translation_->plan(); }

  Node& node(std::string_view target) { return session_->resolver.graph().node(Name(target)); }
  const Decision& decision(std::string_view target) { return analysis().roles[node(target)]; }
  std::string explain(std::string_view target) {
    return explain_targets(*session_, analysis(), target);
  }
  std::string manifest() const {
    return render_manifest(plan(), Layout(kDefaultManifest), {}, "/bin/mk2ninja");
  }

 private:
  TemporaryDirectory directory_;
  Runtime runtime_;
  std::unique_ptr<Session> session_;
  std::unique_ptr<Translation> translation_;
};

}  // namespace mk2ninja::test
