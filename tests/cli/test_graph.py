"""`djinnc graph`, as Graphviz reads it."""

import json
import unittest

from solution.workspace import Workspace
from support import ROOT, djinnc, execute

PROGRAM = r"""
proc count(words: seq<string>) -> total: int:
  do total := 0
  ordered for word in words:
    if word != "\"&amp; \\l" &&
        word != "":
      do total := total + 1

proc main():
  do line := read_line()
  match line:
    case Some(text): do count([text])
    case None: do exit(1)
"""


def steps(dot):
    """Each edge as the lines of text that are drawn on its tail, on it and on its head."""
    graph = json.loads(execute(["dot", "-Tjson"], input=dot, check=True).stdout)

    def drawn(item):
        return "; ".join(operation["text"] for operation in item.get("_ldraw_", []) if "text" in operation)
    nodes = {item["_gvid"]: drawn(item) for item in graph["objects"]}
    return sorted((nodes[edge["tail"]], drawn(edge), nodes[edge["head"]]) for edge in graph["edges"])


class Graph(unittest.TestCase):
    maxDiff = None

    def test_events_and_guards_show_their_source(self):
        workspace = Workspace(PROGRAM)
        loop, test = "4: ordered for word in words", r'word != "\"&amp; \\l" && word != ""'
        count = steps(workspace.djinnc("graph", "count").stdout)
        self.assertEqual(count, sorted([
            ("start", "total := 0", loop), (loop, f"[next word]; [{test}]; total := total + 1", loop),
            (loop, f"[next word]; [not ({test})]", loop), (loop, "[no more word]", "return")]))
        read = "10: line := read_line()"
        self.assertEqual(steps(workspace.djinnc("graph").stdout), sorted([
            *count, ("start", "", read), (read, "[line is Some(text)]", "12: count([text])"),
            (read, "[line is None]", "13: exit(1)"), ("12: count([text])", "", "return")]))
        self.assertIn("the procs are count, main", workspace.djinnc("graph", "other", status=2).stderr)

    def test_the_picture_in_the_docs_is_current(self):
        dot = djinnc("graph", ROOT / "examples" / "guess.djinn", "main").stdout
        picture = (ROOT / "docs" / "guess.svg").read_text()
        self.assertEqual(picture.count('class="edge"'), len(steps(dot)))
