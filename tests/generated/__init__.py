"""Random programs, and a second opinion on what they mean.

`programs` writes source text from a seed, with `statements` and `expressions`. `parser` and `interpreter` run
that text. The two halves share nothing with each other or with the translator.
"""
