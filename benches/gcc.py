#!/usr/bin/env python3
"""Compares examples/c with `gcc -fsyntax-only`, and with the tests of jhjourdan/C11parser.

Each file is preprocessed with and without -O2 and _GNU_SOURCE. What gcc then accepts, the example must accept.
Exits with 1 if it does not.
"""
import argparse
import re
import subprocess
import sys
from pathlib import Path

FLAG_SETS = [[], ["-O2"], ["-D_GNU_SOURCE"], ["-O2", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2"]]
GCC_CHECK = ["gcc", "-fsyntax-only", "-Werror=implicit-int", "-x", "cpp-output", "-"]


def run(command, source):
    return subprocess.run(command, input=source, capture_output=True)


def first_error(example, source):
    """The example's first error, or None if it accepts `source`."""
    result = run([example, "-"], source)
    if result.returncode not in (0, 1):
        sys.exit(f"the example failed: {result.stderr.decode(errors='replace')}")
    return "\n".join(result.stderr.decode(errors="replace").splitlines()[:4]) if result.returncode else None


def compare_with_gcc(example, title, paths):
    seen = set()
    accepted = 0
    invalid = 0
    for path in paths:
        for flags in FLAG_SETS:
            result = run(["gcc", "-E", *flags, "-"], f'#include "{path.resolve()}"\n'.encode())
            if result.returncode or result.stdout in seen:
                continue
            seen.add(result.stdout)
            error = first_error(example, result.stdout)
            if not error:
                accepted += 1
            elif run(GCC_CHECK, result.stdout).returncode:
                invalid += 1
            else:
                print(path, *flags, "\n" + error)
    print(f"{title}: {len(paths)} files give {len(seen)} texts; {accepted} accepted, {invalid} refused by both")
    return accepted + invalid == len(seen)


def compare_with_c11parser(example, folder):
    """`tests.t` has a command for each test, and under it the message of a test that must fail."""
    tests = re.findall(r"< \$TESTDIR/(\S+)\n(  Fatal)?", (folder / "tests.t").read_text())
    refused = {name for name, _ in tests if first_error(example, (folder / name).read_bytes())}
    differing = [name for name, must_fail in tests if (name in refused) != bool(must_fail)]
    print(f"C11parser: the same verdict on {len(tests) - len(differing)} of {len(tests)}", *differing, sep="\n")
    return bool(tests) and not differing


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("example", type=Path, help="a built examples/c")
    parser.add_argument("--c11parser", type=Path, metavar="FOLDER", help="that project's folder `tests`")
    parser.add_argument("--sources", type=Path, nargs="+", default=[], metavar="FOLDER", help="folders of *.c files")
    parser.add_argument("--headers", type=Path, nargs="+", default=[], metavar="FILE", help="each is included alone")
    options = parser.parse_args()
    example = options.example.resolve()
    agrees = [compare_with_gcc(example, folder, sorted(folder.rglob("*.c"))) for folder in options.sources]
    if options.headers:
        agrees.append(compare_with_gcc(example, "headers", options.headers))
    if options.c11parser:
        agrees.append(compare_with_c11parser(example, options.c11parser))
    sys.exit(0 if all(agrees) else 1)


if __name__ == "__main__":
    main()
