"""Runs the code blocks of README.md and docs/*.md. What follows a block's opening fence says how.

```djinn             A whole program, which must verify without a warning.
```djinn NAME.djinn  Part of that file: a page's blocks of one name are joined. The file must verify too,
                     unless a command on the page names it, and so says what happens to it.
```dafny NAME.dfy    A file for the page's programs to include.
```console           Each line after `$ ` is run, and must print exactly the lines below it, counting both
                     standard output and standard error. It must fail if and only if they hold `: error: `.
```sh                Each line that starts with djinnc or scripts/djinnc is run, and must succeed.

Commands run in a folder that holds the page's files, and copies of README.md, docs/ and examples/.
"""

import os
import re
import shlex
import shutil
import tempfile
import unittest
from pathlib import Path

from support import DJINNC, ROOT, djinnc, execute

FENCED = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])


class Page:
    def __init__(self, path):
        self.files = {}
        self.sessions = []  # (line, [(command, its output or None)])
        text = path.read_text(encoding="utf-8")
        for block in FENCED.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            language, _, name = block[2].partition(" ")
            body = re.sub(f"(?m)^{block[1]}", "", block[3])
            if language == "djinn" or (language == "dafny" and name):
                name = name or f"line_{line}.djinn"
                self.files[name] = self.files[name] + "\n" + body if name in self.files else body
            elif language == "console":
                before, *steps = re.split(r"(?m)^\$ ", body)
                if before or not steps:
                    raise ValueError(f"{path}:{line}: a console block starts with `$ `")
                self.sessions.append((line, [tuple(step.split("\n", 1)) for step in steps]))
            elif language == "sh":
                commands = re.findall(r"(?m)^(?:scripts/)?djinnc .*", body)
                if commands:
                    self.sessions.append((line, [(command, None) for command in commands]))

    def programs_to_verify(self):
        named = {word for _, steps in self.sessions for command, _ in steps
                 for word in re.split(r"[\s;]+", command)}
        return [name for name in self.files if name.endswith(".djinn") and name not in named]

    def lay_out(self):
        folder = Path(tempfile.mkdtemp())
        for name in ("docs", "examples"):
            shutil.copytree(ROOT / name, folder / name)
        for readme in ROOT.glob("README.md"):
            shutil.copy(readme, folder)
        launcher = folder / "scripts" / "djinnc"
        launcher.parent.mkdir()
        launcher.write_text(f'#!/bin/sh\nexec {shlex.quote(str(DJINNC))} "$@"\n')
        launcher.chmod(0o755)
        for name, text in self.files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return folder


def run_command(command, folder):
    return execute(["bash", "-o", "pipefail", "-c", f"exec 2>&1\n{command}"], cwd=folder,
                   env={"PATH": f"{folder / 'scripts'}:{os.environ['PATH']}"})


def without_blocks(path):
    return FENCED.sub("", path.read_text(encoding="utf-8"))


def anchors(path):
    headings = re.findall(r"(?m)^#+ (.*)", without_blocks(path))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Docs(unittest.TestCase):
    maxDiff = None

    def verify(self, page, name):
        result = djinnc("verify", name, cwd=page.lay_out())
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(result.stderr, "")

    def replay(self, page, steps):
        folder = page.lay_out()
        for command, shown in steps:
            result = run_command(command, folder)
            if shown is not None:
                self.assertEqual(result.stdout, shown, command)
            self.assertEqual(result.returncode, int(": error: " in (shown or "")),
                             f"{command}\n{result.stdout}")

    def test_the_guides_have_blocks_to_run(self):
        for name in ("tutorial.md", "language.md"):
            page = Page(ROOT / "docs" / name)
            self.assertTrue(page.programs_to_verify() and page.sessions, name)

    def test_links_lead_somewhere(self):
        for path in PAGES:
            prose = re.sub(r"`[^`]*`", "", without_blocks(path))
            for file, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", prose):
                with self.subTest(page=path.name, file=file, anchor=anchor):
                    target = path.parent / file if file else path
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_stated_limits_are_the_real_ones(self):
        real = re.findall(r"LIMIT_\w+ = (\d+),", (ROOT / "translator/syntax/limits.h").read_text())
        table = without_blocks(ROOT / "docs/language.md").partition("\n## Limits\n")[2]
        stated = re.findall(r"(?m)\| ([\d,]+)(?: MiB)? \|$", table)
        self.assertTrue(real)
        self.assertEqual([number.replace(",", "") for number in stated], real)


def add_tests(path):
    page = Page(path)
    prefix = f"test_{path.stem.lower()}"
    for name in page.programs_to_verify():
        setattr(Docs, f"{prefix}_{Path(name).stem}_verifies", lambda self, name=name: self.verify(page, name))
    for line, steps in page.sessions:
        setattr(Docs, f"{prefix}_commands_at_line_{line}", lambda self, steps=steps: self.replay(page, steps))


for page_path in PAGES:
    add_tests(page_path)
