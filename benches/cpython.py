#!/usr/bin/env python3
"""Compares examples/python with `ast.parse`, on folders of Python files and on copies with one token broken.

usage: python3.13 cpython.py FOLDER... [--copies N] [--seed N...]

Exits with 1 if a verdict or a count of top-level statements differs.
"""
import argparse
import ast
import io
import itertools
import os
import random
import re
import subprocess
import sys
import tempfile
import tokenize
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ACCEPTED = re.compile(rb"^(.*): ok \(top-level statements: (\d+)\)$", re.MULTILINE)
FILES_PER_CALL = 200


def count_by_cpython(path):
    """The number of top-level statements, or None if the file is refused."""
    try:
        return len(ast.parse(path.read_bytes()).body)
    except (SyntaxError, ValueError):
        return None


def counts_by_example(example, paths):
    """The same for the example, for each path that it accepts."""
    counts = {}
    for batch in itertools.batched(paths, FILES_PER_CALL):
        result = subprocess.run([example, *batch], capture_output=True)
        accepted = {Path(os.fsdecode(name)): int(count) for name, count in ACCEPTED.findall(result.stdout)}
        if result.returncode != (len(accepted) < len(batch)):
            sys.exit(f"the example exited with {result.returncode}: {result.stderr[-1000:].decode(errors='replace')}")
        counts |= accepted
    return counts


def compare(example, title, names):
    """Compares the files that are the keys of `names`. Returns those that CPython accepts, and whether all agree."""
    theirs = {path: count_by_cpython(path) for path in names}
    ours = counts_by_example(example, names)
    accepted = [path for path, count in theirs.items() if count is not None]
    differing = [path for path, count in theirs.items() if count != ours.get(path)]
    refused = len(names) - len(accepted)
    print(f"{title}: {len(names)} files, CPython refuses {refused}, same result on {len(names) - len(differing)}")
    for path in differing:
        print(f"  {names[path]}: CPython counts {theirs[path]}, the example {ours.get(path)}")
    return accepted, not differing


def break_one_token(path, rng):
    """The file with a token dropped, doubled or replaced by another of its tokens, and what was done; or None."""
    with tokenize.open(path) as file:
        text = file.read()
        encoding = file.encoding
    lines = io.StringIO(text).readlines()
    line_starts = [0, *itertools.accumulate(map(len, lines))]
    # Line ends, indentation and the parts of f-strings count as tokens.
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    tokens = [token for token in tokens if token.string and token.type not in (tokenize.COMMENT, tokenize.NL)]
    if not tokens:
        return None
    token = rng.choice(tokens)
    start, end = (line_starts[line - 1] + column for line, column in (token.start, token.end))
    new = rng.choice(["", f"{token.string} {token.string}", rng.choice(tokens).string])
    # A space keeps two words apart. Anywhere else it could change the indentation.
    before = " " if text[start - 1 : start].isalnum() else ""
    after = " " if text[end : end + 1].isalnum() and token.string.strip() else ""
    broken = text[:start] + before + new + after + text[end:]
    line, column = token.start
    return broken.encode(encoding), f"{path}:{line}:{column + 1}, {new!r:.40} for {token.string!r:.40}"


def write_copies(files, count, seed, folder):
    """Writes broken copies of `files` to `folder`, and returns what was done to each."""
    rng = random.Random(seed)
    changes = {}
    for _ in range(10 * count):
        if len(changes) < count and (broken := break_one_token(rng.choice(files), rng)):
            copy = folder / f"{len(changes)}.py"
            source, changes[copy] = broken
            copy.write_bytes(source)
    return changes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--copies", type=int, default=1000, help="how many broken copies to make for each seed")
    parser.add_argument("--seed", type=int, nargs="*", default=[1])
    parser.add_argument("--example", type=Path, help="a built examples/python, in place of building one")
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 13):
        sys.exit("the reference is the Python that runs this script, so it must be 3.13")
    if not options.example:
        target = ROOT / "target"
        build = ["cargo", "build", "--release", "--example", "python", "--target-dir", target]
        subprocess.run(build, cwd=ROOT, check=True)
        options.example = target / "release/examples/python"
    example = options.example.resolve()
    warnings.simplefilter("ignore")

    valid = []
    agreements = []
    for folder in options.folders:
        files = {path: path for path in sorted(folder.rglob("*.py")) if path.is_file()}
        accepted, agrees = compare(example, folder, files)
        valid += accepted
        agreements.append(agrees)
    if not valid:
        sys.exit("no valid file to break")
    for seed in options.seed:
        with tempfile.TemporaryDirectory() as scratch:
            copies = write_copies(valid, options.copies, seed, Path(scratch))
            agreements.append(compare(example, f"seed {seed}", copies)[1])
    sys.exit(0 if all(agreements) else 1)


if __name__ == "__main__":
    main()
