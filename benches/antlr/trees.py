"""Brings the trees of `grammar parse --sexp` into ANTLR's forms."""

import re

STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
ESCAPE = re.compile(r"\\(?:u\{(\w+)\}|(.))")
# A token that was made with `more` is a rule here, under the token's name.
PIECES = re.compile(rf"{STRING.pattern}|\([A-Z]\w*((?: {STRING.pattern})+)\)")


def with_whole_tokens(sexp):
    return PIECES.sub(lambda found: '"' + "".join(STRING.findall(found[2])) + '"' if found[2] else found[0], sexp)


def text(token):
    letter = lambda escape: {"n": "\n", "r": "\r", "t": "\t", "0": "\0"}.get(escape, escape)
    return ESCAPE.sub(lambda escape: chr(int(escape[1], 16)) if escape[1] else letter(escape[2]), token[1])


def as_reference(sexp):
    """In the form that Reference.java writes: each token as its length, and no `EOF`."""
    return STRING.sub(lambda token: str(len(text(token))), with_whole_tokens(sexp)).replace(" 0", "")


def is_recorded(sexp, recorded):
    """Whether a `.tree` file has this tree. Its tokens have no quotes, so white space cannot be compared."""
    bare = lambda tree: re.sub(r"\s|\\[nrt]", "", tree)
    ours = re.sub(rf"{STRING.pattern}|\((\w+)(?: \"\")*\)", lambda it: it[2] or text(it), with_whole_tokens(sexp))
    return bare(ours) == bare(re.sub(r"\((\w+)(?: <EOF>)+\)", r"\1", recorded).replace("<EOF>", ""))
