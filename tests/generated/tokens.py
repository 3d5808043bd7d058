"""Splits source text into tokens, and steps through them. Layout becomes tokens too."""

import re
from collections import namedtuple

Token = namedtuple("Token", "text line column")

NAME = re.compile(r"[A-Za-z_]\w*'*")
TOKEN = re.compile(r"""
    @"[^"]*" | b?"(?:[^"\\]|\\.)*" | b?'(?:[^'\\]|\\[^']+|\\')' | \#.* | !in\b(?!') | [A-Za-z_]\w*'*
  | (?<![^.]\.)\d+(?:\.\d+(?:e-?\d+)?|e-?\d+) | \d\w*
  | <==> | <=> | ==> | <== | := | :: | \.\. | -> | <- | => | [<>!=]= | << | && | \|\| | !! | \S
""", re.VERBOSE)


def tokens_of(source):
    margins = [0]
    for number, line in enumerate(source.split("\n") + ["<end>"]):
        words = [Token(word[0], number, word.start()) for word in TOKEN.finditer(line) if word[0][0] != "#"]
        if not words:
            continue
        if words[0].column > margins[-1]:
            margins.append(words[0].column)
            yield Token("<indent>", number, 0)
        while words[0].column < margins[-1]:
            margins.pop()
            yield Token("<dedent>", number, 0)
        yield from [Token("<end>", number, 0)] if line == "<end>" else words
        yield Token("<newline>", number, len(line))


class Cursor:
    def __init__(self, source):
        self.tokens = list(tokens_of(source))
        self.words = [token.text for token in self.tokens] + ["<end>"] * 3
        self.position = 0

    def peek(self, ahead=0):
        return self.words[self.position + ahead]

    def take(self):
        self.position += 1
        return self.words[self.position - 1]

    def accept(self, *words):
        is_there = tuple(self.words[self.position:self.position + len(words)]) == words
        self.position += len(words) * is_there
        return is_there

    def expect(self, *words):
        if not self.accept(*words):
            word, line, column = self.tokens[self.position]
            raise SyntaxError(f"{line + 1}:{column + 1}: expected {' '.join(words)}, found {word}")

    def several(self, item, separator=","):
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return items

    def until(self, closer, item):
        items = [] if self.peek() == closer else self.several(item)
        self.expect(closer)
        return items
