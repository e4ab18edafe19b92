#!/usr/bin/env python3
"""Compares examples/lua with `luac5.4 -p`, on a folder of Lua files and on copies with one token broken.

usage: luac.py FOLDER [--copies N] [--seed N]

Exits with 1 if a verdict differs, or if under 95% of first errors are on luac's line.
"""
import argparse
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

LEXEME = re.compile(
    rb"""(?P<skipped> \A\#[^\n]* | --\[(?P<a>=*)\[.*?\](?P=a)\] | --[^\n]* )
       | \[(?P<b>=*)\[.*?\](?P=b)\] | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*'
       | \.?\d(?:[eEpP][+-]|[\w.])* | \w+ | \.\.\.? | [<>=~]= | << | >> | // | :: | \S""",
    re.VERBOSE | re.DOTALL,
)


def first_error(command, path):
    """The line of the first error that `command` finds in the file, or None if it accepts it."""
    result = subprocess.run([*command, path.name], cwd=path.parent, capture_output=True)
    if result.returncode == 0:
        return None
    place = re.search(rb":(\d+):", result.stderr)
    if result.returncode != 1 or not place:
        sys.exit(f"{command[0]} failed on {path}: {result.stderr.decode(errors='replace')}")
    return int(place[1])


def break_one_token(source, rng):
    """`source` with a token dropped, doubled or replaced by another of its tokens."""
    tokens = [found for found in LEXEME.finditer(source) if not found["skipped"]]
    if not tokens:
        return source
    token = rng.choice(tokens)
    text = rng.choice([b"", token[0] + b" " + token[0], rng.choice(tokens)[0]])
    return source[: token.start()] + b" " + text + b" " + source[token.end() :]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--copies", type=int, default=1000, help="how many broken copies luac must reject")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--example", type=Path, help="a built examples/lua, in place of building one")
    options = parser.parse_args()
    if not options.example:
        target = ROOT / "target"
        subprocess.run(["cargo", "build", "--release", "--example", "lua", "--target-dir", target], cwd=ROOT, check=True)
        options.example = target / "release/examples/lua"

    def both(path):
        return first_error(["luac5.4", "-p"], path), first_error([options.example.resolve()], path)

    # Packages link one file into a folder for each version of Lua.
    files = sorted(path for path in options.folder.rglob("*.lua") if path.is_file() and not path.is_symlink())
    verdicts = {path: both(path) for path in files}
    accepted = [path for path in files if verdicts[path][0] is None]
    differing = [path for path, (luac, ours) in verdicts.items() if (luac is None) != (ours is None)]
    print(f"{len(files)} files: luac accepts {len(accepted)}; the verdict differs on {len(differing)}", *differing, sep="\n")
    if not accepted:
        sys.exit("no valid file to break")

    rng, made, rejected, same_line, other_verdict = random.Random(options.seed), 0, 0, 0, 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "copy.lua")
        while rejected < options.copies and made < 10 * options.copies:
            copy.write_bytes(break_one_token(rng.choice(accepted).read_bytes(), rng))
            luac, ours = both(copy)
            made += 1
            rejected += luac is not None
            same_line += luac is not None and luac == ours
            other_verdict += (luac is None) != (ours is None)
    print(f"{made} copies: luac rejects {rejected}; the verdict differs on {other_verdict}")
    print(f"first error on luac's line: {same_line} of {rejected}")
    sys.exit(1 if differing or other_verdict or same_line < 0.95 * rejected else 0)


if __name__ == "__main__":
    main()
