"""The directory in which compare-tree builds, and which doubles as its cache."""

import dataclasses
import fcntl
import hashlib
import json
import shutil
from pathlib import Path

from .files import walk
from .programs import CommandFailed, check
from .tree_build import Build, Record


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


def source_digest(source: Path, prepare: str) -> str:
    return digest(source, prepare, sorted((name, status.st_mtime_ns, status.st_size) for name, status in walk(source)))


def copy_tree(source: Path, destination: Path) -> None:
    remove_tree(destination)
    check(["cp", "-a", "--reflink=auto", str(source), str(destination)], destination.parent)


def remove_tree(path: Path) -> None:
    if path.exists():
        check(["chmod", "-R", "u+rwX", str(path)], path.parent)  # Automake's distcheck leaves read-only folders.
        shutil.rmtree(path)


class Workspace:
    """Every build runs in `tree`, so that the paths which compilers and configure record agree."""

    def __init__(self, folder: Path, source: Path, prepare: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.tree, self.original = folder, folder / "tree", source
        self.lock = (folder / "lock").open("w")
        try:
            fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandFailed(f"another comparison is using {folder}") from None
        if prepare:
            self.original = folder / "prepared"
            if not self.original.exists():
                copy_tree(source, self.tree)
                check(["bash", "-ec", prepare], self.tree)
                self.tree.rename(self.original)

    def fresh_tree(self) -> Path:
        copy_tree(self.original, self.tree)
        return self.tree

    def put_tree_away(self, destination: Path | None) -> None:
        if destination:
            remove_tree(destination)
            shutil.move(self.tree, destination)
        else:
            remove_tree(self.tree)

    def load(self, key: str) -> Record | None:
        path = self.folder / f"{key}.json"
        if not path.exists():
            return None
        saved = json.loads(path.read_text())
        return Record([Build(**build) for build in saved["builds"]], saved["no_op_seconds"])

    def save(self, key: str, record: Record) -> None:
        partial = self.folder / "partial.json"
        partial.write_text(json.dumps(dataclasses.asdict(record)))
        partial.rename(self.folder / f"{key}.json")
