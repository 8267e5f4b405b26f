"""Random calls of real tools, with options from each tool's own help.

Every call changes only its tree: the operands and the values of the options are the names in FILES.
"""

import dataclasses
import functools
import random
import re
import shlex
import subprocess

FILES = {"a": "one\ntwo\n", "b": "two\n1 2\n", "empty": "", "d/a": "three\n", "d/e/f": "four\n", "full/job": "x\n",
         "script": "s/one/uno/\n", "a.c": "const char* now = NOW;\n", "p.h": "#define NOW __TIME__\n",
         "b.c": "int b;\n", "newer.cmake": "if(d IS_NEWER_THAN full)\nmessage(yes)\nendif()\n"}
DIRECTORIES = ["hollow"]
LINKS = {"link": "a"}
VARIABLES = {"SCRIPT": "[ a -nt b ] && echo files; [ d -nt full ] && echo directories"}

IN_REPOSITORY = ("git init -q && git config feature.manyFiles true && git config gc.auto 0 && git add -A && "
                 "git -c user.name=a -c user.email=a@b commit -qm one && touch -d 2020-01-01 . && "
                 "git status && git status")


@dataclasses.dataclass(frozen=True)
class Tool:
    """Each command has {} where the options go. They are those that `help_from` prints."""
    commands: tuple[str, ...]
    help_from: str = ""
    setup: str = ""
    never: tuple[str, ...] = ()  # Options that reach outside the tree.
    shows_seconds: bool = False


def tool(name: str, *operands: str, never: tuple[str, ...] = ()) -> Tool:
    return Tool(tuple(f"{name} {{}} {each}" for each in operands), f"{name} --help", never=never)


def git(subcommand: str, *operands: str) -> Tool:
    return Tool(tuple(f"git {subcommand} {{}} {each}" for each in operands or [""]), f"git {subcommand} -h",
                IN_REPOSITORY)


COPIES = ("a b", "a new", "b d", "b d/", "a b d", "d/a .", "d full", "link new", "d/a")
FILTERS = "cat head tail wc sort uniq od nl paste fold fmt expand tac base64 md5sum sha256sum cksum".split()

TOOLS = [
    *(tool(name, "a", "a b") for name in FILTERS),
    *(tool(name, *COPIES) for name in ("cp", "mv", "ln", "install") for _ in range(3)),
    *(tool("sed", "s/two/2/ a", "-e 1d a b", "-f script a", "1wnew a", "s/a/b/ link") for _ in range(3)),
    *(tool("tee", "b < a", "new < a") for _ in range(2)),
    *(tool("ls", "", "a b", "d") for _ in range(2)),
    *(tool("date", "+%s", "+%F", never=("-s", "--set")) for _ in range(3)),
    *(Tool(("find . {}", "find d a {}"), "find --help") for _ in range(2)),
    *(tool(name, "a b", "d full") for name in ("cmp", "diff", "comm", "join")),
    *(tool(name, "link", "d/e/f") for name in ("readlink", "realpath", "basename", "dirname")),
    *(tool(name, "") for name in ("uname", "id", "nproc")),
    tool("grep", "two a b", "-r o d"), tool("cut", "-c1 a"), tool("tr", "a b < a"), tool("seq", "3"),
    tool("rm", "a", "d", "gone", "hollow"), tool("rmdir", "hollow", "full", "d/e"), tool("mkdir", "new", "x/y", "d"),
    tool("touch", "a", "new"), tool("chmod", "600 a", "u+x d"), tool("env", "cat a", "cp a b"),
    tool("xargs", "echo < a"), tool("nice", "cp a b"),
    Tool(("gcc {} -c b.c", "gcc {} -c b.c -o new", "gcc {} -E b.c"), "gcc --help"),
    git("status"), git("status"), git("describe", "--always"), git("ls-files"), git("diff", "HEAD"),
    Tool(("test a -nt b", "/usr/bin/test a -ot b", "/usr/bin/test -s empty", "x=-n; [ a ${{x}}t b ]")),
    Tool(("cmake -E compare_files a b", "cmake -E copy_if_different a d")),
    *(Tool((line,)) for line in ('eval "$SCRIPT"', "cmake -P newer.cmake", "rmdir full",
                                 "rmdir hollow && mkdir hollow", "cat a > t; mv t b")),
    # A project's own program, outside the tree, that only has the name of a known one.
    Tool(("../../test a", "../../x-y-strings a"), setup="cp /usr/bin/stat ../../test; cp ../../test ../../x-y-strings"),
    Tool(("gcc -include p.h -S a.c -o -",), setup="gcc p.h", shows_seconds=True),
]

VALUES = [(r"DIR", ["d", "full"]), (r"FILE|PROG|^F$", ["a", "b", "d/a"]), (r"MODE", ["644", "u+x"]),
          (r"SUFF", [".bak", "~"]), (r"OWNER|GROUP|USER|NAME", ["0", "a"]), (r"SCRIPT", ["1d", "s/o/0/", "wnew"]),
          (r"STRING|STAMP", ["@86400", "202001020304"]), (r"TYPE", ["f", "d", "x1"]), (r"FORMAT", ["%s", "%T@", "%A@"]),
          (r"", ["1", "2", "a"])]

# `-f, --force`, `-t DIR`, `--suffix=SUFFIX` and `--color[=WHEN]`, at the start of a line or after a comma.
IN_HELP = re.compile(r"(?:^ +|, )(-[-\w]+)(\[?=[^\s,]+|\[[^\s,]+| <?[A-Za-z][-\w]*>?(?=,|  |$))?", re.MULTILINE)
IN_HELP_OF_FIND = re.compile(r"(?<= )(-[a-z]\w+)( \[?[A-Z][-\w]*)?")


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    value: str  # As the help spells it. Empty if it takes none.

    def spell(self, chooser: random.Random) -> list[str]:
        is_optional = self.value.startswith("[")
        if not self.value or (is_optional and chooser.random() < 0.5):
            return [self.name]
        kind = self.value.strip(" =[]<>").upper()
        value = chooser.choice(next(values for pattern, values in VALUES if re.search(pattern, kind)))
        if not is_optional and chooser.random() < 0.5 or len(self.name) > 2 and not self.name.startswith("--"):
            return [self.name, value]
        return [f"{self.name}={value}" if self.name.startswith("--") else self.name + value]


@functools.cache
def options_of(help_from: str) -> list[Option]:
    text = subprocess.run(help_from.split(), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                          errors="replace", env={"PATH": "/usr/bin:/bin", "LC_ALL": "C"}, cwd="/").stdout
    if help_from.startswith("find"):
        return [Option(*found) for found in IN_HELP_OF_FIND.findall(text)]
    options = []
    for line in text.replace("--[no-]", "--").splitlines():
        found = IN_HELP.findall(line) if line.lstrip().startswith("-") else []
        # In `-t, --target=DIR` both take the value. In `-p, --preserve[=LIST]` only the second may.
        shared = next((value for _, value in found if value.startswith(("=", " "))), "")
        options += [Option(name, value or shared) for name, value in found]
    return [option for option in options if option.name not in ("--help", "--version")]


def draw_call(chosen: Tool, chooser: random.Random) -> str:
    known = options_of(chosen.help_from) if chosen.help_from else []
    options = [each for each in known if each.name not in chosen.never]
    words: list[str] = []
    may_join = False
    for option in chooser.sample(options, min(len(options), chooser.choice([0, 1, 1, 1, 2, 2, 3]))):
        spelled = option.spell(chooser)
        is_short = len(option.name) == 2
        if may_join and is_short and chooser.random() < 0.7:
            spelled[0] = words.pop() + spelled[0][1:]
        words += spelled
        may_join = is_short and not option.value
    return chooser.choice(chosen.commands).format(shlex.join(words)).strip()
