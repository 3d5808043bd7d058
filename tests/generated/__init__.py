"""Random programs, and a second opinion on what they mean.

    writing       programs (correct ones) and falsehoods, on procs, statements, funcs, declarations,
                  expressions, forms and kinds; renaming, with words
    interpreting  interpreter, on constraints, evaluator, quantifiers, library and values; parser, on grammar
                  and tokens
    comparing     checks, which test_generated uses, and so does `python3 -m generated`

The interpreter reads the source text, and follows docs/language.md. It shares nothing with the translator.
"""
