"""A tree that the first release translated. Its files are frozen in first_release/: never change them."""

import os
import shutil
import unittest
from pathlib import Path

from support import MK2NINJA, NO_WORK, TreeTest

FROZEN = Path(__file__).with_name("first_release")
PLACES = {"makefile": "Makefile", "manifest": "build.ninja", "watched": ".mk2ninja/watched.d",
          "settings": ".mk2ninja/settings-26cfe4a1a850cc1d-e", "prologue": ".mk2ninja/parts/363edfa8fcdb95f5.sh"}


class FirstRelease(TreeTest):
    def built_tree(self):
        """As after `SAVED=kept mk2ninja --track-commands 'WORD=two words' && ninja`."""
        self.use_own_copy_of_program()
        for name, place in PLACES.items():
            text = (FROZEN / name).read_text()
            self.write(place, text.replace("@PROGRAM@", str(self.program))
                       .replace("@FOLDER@", os.path.dirname(self.program)))
        self.write("a.c", '#include "a.h"\n')
        self.touch("a.h", ".mk2ninja/snapshot", ".mk2ninja/.ninja_deps")
        (self.root / ".mk2ninja/.ninja_log").symlink_to("/dev/null")
        self.make()
        self.touch(".mk2ninja/settled", ".mk2ninja/checked")
        self.built = [self.modified(name) for name in ("a.o", "note")]

    def install_new_release(self):
        self.remove(self.program)
        shutil.copy(MK2NINJA, self.program)
        self.set_time(self.program, -86400)

    def check_upgrade(self):
        self.assertEqual(self.ninja().count("regenerating"), 1)
        self.assertEqual([self.modified(name) for name in ("a.o", "note")], self.built)
        self.assertEqual(self.ninja(), NO_WORK)
        self.assertEqual(self.call("find", ".mk2ninja", "-name", "*.d", "-o", "-name", "*.sh"), "")
        self.touch("a.h")
        self.ninja()
        self.assertGreater(self.modified("a.o"), self.built[0])
        # Only --track-commands remakes this, and it needs the saved variable and environment.
        self.write("Makefile", self.read("Makefile").replace("echo", "echo new"))
        self.ninja(env={"SAVED": "other"})
        self.assertRegex(self.read("note"), r"\Anew two words kept\b")

    def test_bare_ninja_upgrades_and_rebuilds_nothing(self):
        self.built_tree()
        self.install_new_release()
        self.check_upgrade()

    def test_upgrade_takes_a_secret_out_of_the_tree(self):
        self.built_tree()
        self.write(".mk2ninja/settings-0-e", (FROZEN / "settings_with_secret").read_text())
        self.write("build.ninja", self.read("build.ninja").replace("26cfe4a1a850cc1d-e", "0-e"))
        self.write(".mk2ninja/cache/of-a-sub-make", "made-up-value")
        self.append("Makefile", "upload: ; @echo got $(TOKEN)")
        self.install_new_release()
        self.ninja()
        self.call("grep", "-r", "made-up-value", ".", status=1)
        self.assertIn("got made-up-value", self.ninja("upload"))

    def test_upgrade_of_a_tree_whose_check_was_due_anyway(self):
        self.built_tree()
        self.remove(".mk2ninja/checked", ".mk2ninja/watched.d")
        self.install_new_release()
        self.check_upgrade()

    def test_old_edges_work_if_the_check_has_not_noticed_the_new_program(self):
        self.built_tree()
        self.touch("a.c")
        self.ninja()
        self.assertEqual(self.read("note"), "two words kept a.c\n")
        self.assertIn("no work to do", self.ninja())
        self.assertIn("dyndep", self.read("build.ninja"))


if __name__ == "__main__":
    unittest.main()
