"""The man page, the completion and the grammar keep up with the commands and the language."""

import json
import re
import tempfile
import unittest
from pathlib import Path

from support import DJINNC, ROOT, djinnc, execute

PACKAGING = ROOT / "packaging"


def commands():
    return re.findall(r"(?m)^  ([a-z]+)  ", djinnc("--help").stdout)


class Packaging(unittest.TestCase):
    def test_the_man_page_renders_and_names_everything(self):
        page = execute(
            ["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", PACKAGING / "djinnc.1"], check=True
        )
        self.assertEqual(page.stderr, "")
        helps = djinnc("--help").stdout + "".join(djinnc(command, "--help").stdout for command in commands())
        words = set(commands() + re.findall(r"--[a-z-]+|DJINN_\w+", helps))
        self.assertGreater(len(words), 30)
        self.assertEqual(words - set(re.findall(r"[\w-]+", page.stdout)), set())

    def test_completion(self):
        folder = Path(tempfile.mkdtemp())
        (folder / "sub").mkdir()
        for name in ["a b.djinn", "copy.dfy", "notes"]:
            (folder / name).touch()
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _djinnc\n'
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        for words, expected in [
                ([""], [*commands(), "--help", "--version"]), (["im"], ["implement"]),
                (["run", ""], ["a b.djinn", "sub"]), (["run", "p.djinn", "--re"], ["--record", "--replay"]),
                (["build", "--backend", ""], ["c", "dotnet"]), (["merge", "p.djinn", "c"], ["copy.dfy"]),
                (["run", "p.djinn", "--", "x", "n"], ["notes"]), (["implement", "--j"], ["--jobs"])]:
            result = execute(["bash", "-c", script, PACKAGING / "djinnc.bash", DJINNC, *words], cwd=folder)
            self.assertEqual(sorted(result.stdout.splitlines()), sorted(expected), words)

    def test_the_grammar_knows_every_keyword(self):
        patterns = json.loads((PACKAGING / "editor" / "djinn.tmLanguage.json").read_text())["patterns"]
        listed = re.search(
            r"KEYWORDS\[\] =(.*?);", (ROOT / "translator/syntax/lexer.c").read_text(), re.DOTALL
        )
        keywords = re.findall(r"\w+", listed[1])
        self.assertIn("while", keywords)
        for keyword in keywords:
            for text, is_keyword in [(keyword, True), (f"{keyword}_x", False), (f"{keyword}'", False)]:
                self.assertEqual(
                    any(re.match(pattern["match"], text) for pattern in patterns if "match" in pattern),
                    is_keyword,
                    text,
                )
