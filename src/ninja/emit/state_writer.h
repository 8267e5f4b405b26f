#pragma once

#include <set>
#include <string>
#include <vector>

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

/// Writes the files of one translation, and notes what the check needs to tell if one is damaged.
/// Only one exists at a time for each manifest.
class StateWriter {
 public:
  StateWriter(const Layout& layout, const Settings& settings);

  /// The file is private if a saved value shows in it. Returns whether it had another content.
  bool write(const std::string& path, std::string_view bytes);
  /// The same for a binary file, which is read as a StoredFile.
  void write_sealed(const std::string& path, std::string bytes);
  /// Saves the call under this id, and its secrets outside the tree. Returns why those could not be
  /// saved, if they could not.
  std::optional<std::string> write_settings(const std::string& id, const Environment& environment);
  /// Makes an empty file, of which only the time matters.
  void write_stamp(const std::string& path, Time time);
  void link(const std::string& path, const std::string& target);
  /// Removes the settings and parts of earlier translations, and what killed processes left.
  void remove_leftovers() const;

  const std::vector<FileFact>& facts() const { return facts_; }

 private:
  const Layout& layout_;
  const Settings& settings_;
  Descriptor lock_;
  std::vector<FileFact> facts_;
  std::set<std::string> kept_;
};

class Session;
struct Lowering;

/// The bytes of the file that TreeSnapshot reads: all that the edges need in place of the
/// makefiles.
std::string render_snapshot(Session& session, const TranslationOptions& options,
                            const Lowering& lowering);

}  // namespace mk2ninja
