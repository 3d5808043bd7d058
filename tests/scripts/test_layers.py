"""scripts/layers.py finds each way of breaking the layers, and the docs agree with the layers."""

import re
import sys
import tempfile
import unittest
from pathlib import Path

import support

SCRIPTS = support.ROOT / "scripts"
LAYERS = """# lowest first
runtime/core      build      x
io                build      x
translator/low    verdict    x
translator/aside  untrusted  x
translator/high   verdict    x
"""
SOUND = {
    "runtime/core/a.h": "",
    "runtime/core/b.h": "#include <stdio.h>\n",
    "runtime/core/a.c": '#include "runtime/core/a.h"\n#include "runtime/core/b.h"\n',
    "io/c.h": '#include "runtime/core/a.h"\n',
    "translator/low/d.h": "",
    "translator/aside/e.h": '#include "low/d.h"\n#include "io/c.h"\n',
    "translator/high/f.h": '#include "low/d.h"\n',
}


def check(changes):
    root = Path(tempfile.mkdtemp())
    for name, text in {"docs/layers.txt": LAYERS, **SOUND, **changes}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return support.execute([sys.executable, "-B", SCRIPTS / "layers.py", root])


class Layers(unittest.TestCase):
    def test_a_sound_tree_passes(self):
        result = check({})
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_each_fault_is_named(self):
        for name, text, reason in [
            ("translator/low/d.c", '\n#include "high/f.h"', "d.c:2: includes translator/high/f.h"),
            ("translator/low/d.c", '#include "../high/f.h"', "higher layer"),
            ("translator/low/d.c", "# include <translator/high/f.h>", "higher layer"),
            ("translator/high/f.c", '#include "aside/e.h"', "whose role is `untrusted`"),
            ("translator/high/f.c", '#include "io/c.h"', "whose role is `build`"),
            ("runtime/core/z.c", '#include "io/c.h"', "higher layer"),
            ("runtime/core/b.c", '#include "a.h"', "the runtime has a circle"),
            ("translator/low/new/g.c", "", "its folder is not in docs/layers.txt"),
            ("docs/layers.txt", LAYERS + "drivers verdict x", "drivers has no files"),
            ("docs/layers.txt", LAYERS + "io untrusted x", "a folder that no other has"),
        ]:
            with self.subTest(reason):
                result = check({name: text})
                self.assertEqual(result.returncode, 1)
                self.assertIn(reason, result.stderr)

    def test_the_drawing_has_every_folder(self):
        drawing = (support.ROOT / "docs/architecture.md").read_text().split("```")[1]
        listed = re.findall(r"(?m)^(?:translator/(\w+)|(runtime/\w+|io(?:/\w+)?|drivers))",
                            (support.ROOT / "docs/layers.txt").read_text())
        self.assertGreater(len(listed), 25)
        self.assertEqual({"".join(names) for names in listed} - set(re.findall(r"[\w/]+", drawing)), set())


class TrustedBase(unittest.TestCase):
    def test_it_is_within_its_limits_and_close_to_its_stated_size(self):
        result = support.execute([sys.executable, "-B", SCRIPTS / "trusted_base.py", "--check"])
        self.assertEqual(result.returncode, 0, result.stderr)
