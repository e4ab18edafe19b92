#!/usr/bin/env python3
"""Imports each grammar of antlr/grammars-v4 that has examples and no code, and parses its examples.

It compares each tree with the example's `.tree` file, and with --jar also with that of ANTLR's interpreter. Sources,
trees and results stay in WORK, so a later run can take only the grammars that failed.
"""

import argparse
import json
import re
import resource
import subprocess
from collections import Counter
from pathlib import Path

import collection
import trees


class Reference:
    """ANTLR's interpreter, in one process for all grammars."""

    def __init__(self, jar):
        source = Path(__file__).with_name("Reference.java")
        self.command = ["java", "-Xss256m", "-Xmx4g", "-XX:+UseSerialGC", "-cp", jar, source]
        self.process = None

    def trees(self, grammar, entry, inputs, cache):
        if not cache.exists():
            pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            self.process = self.process or subprocess.Popen(self.command, text=True, **pipes)
            print(*["", *grammar.files][-2:], entry, *inputs, sep="\t", file=self.process.stdin, flush=True)
            cache.write_text("".join(self.process.stdout.readline() for _ in inputs))
        return cache.read_text().splitlines()


def run(command, limit):
    """Standard output and error, and the processor time. The status is `None` past `limit` seconds of that."""
    used = lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    before = used()
    set_limit = lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    done = subprocess.run(command, capture_output=True, preexec_fn=set_limit)
    status = done.returncode if done.returncode >= 0 else None
    return status, done.stdout.decode(), done.stderr.decode(), round(used() - before, 2)


def first_error(stderr):
    found = re.search(r"^error.*(?:\n *-->.*)?", stderr, re.M)
    return " ".join(found[0].split())[:300] if found else stderr[:300] or "out of time"


def survey(grammar, options, reference):
    folder = options.work / grammar.name.replace("/", "-")
    folder.mkdir(parents=True, exist_ok=True)
    source = folder / "parser.rs"
    entries = [word for entry in grammar.examples for word in ("--entry", entry)]
    status, _, stderr, seconds = run([options.command, "import", *grammar.files, *entries, "-o", source], options.limit)
    result = dict(examples=sum(map(len, grammar.examples.values())), parsed=0, compared=0, import_seconds=seconds)
    result |= dict(imported=status == 0, parse_seconds=0, failed={}, different=[], recorded={}, error=None)
    if status != 0:
        return result | dict(error=first_error(stderr))
    for entry in grammar.examples:
        inputs = grammar.copy_examples(entry, folder / "examples")
        status, stdout, stderr, seconds = run([options.command, "parse", source, "-e", entry, "--sexp", *inputs], options.limit)
        result["parse_seconds"] += seconds
        result["error"] = result["error"] or (first_error(stderr) if status != 0 else None)
        lines = stdout.split("\n")[:-1]
        ours = dict(zip(lines[::2], lines[1::2])) if len(inputs) > 1 else {f"== {inputs[0]} ==": it for it in lines}
        expected = reference.trees(grammar, entry, inputs, folder / f"{entry}.trees") if reference else []
        for number, path in enumerate(inputs):
            tree = ours.get(f"== {path} ==")
            theirs = expected[number] if expected else "!not asked"
            if tree is None:
                result["failed"][path.name] = theirs[1:] if theirs.startswith("!") else "parses"
                continue
            result["parsed"] += 1
            recorded = Path(f"{grammar.examples[entry][number]}.tree")
            if recorded.exists():
                result["recorded"][path.name] = trees.is_recorded(tree, recorded.read_text(errors="replace"))
            if not theirs.startswith("!"):
                result["compared"] += 1
                if trees.as_reference(tree) != theirs:
                    result["different"].append(path.name)
    return result


def is_perfect(result):
    return result["parsed"] == result["examples"] and not result["different"] and all(result["recorded"].values())


def describe(name, result):
    text = f"{name}: {result['parsed']} of {result['examples']} parse"
    if result["failed"]:
        text += f" (in ANTLR: {dict(Counter(answer.split(' at')[0].split(',')[0] for answer in result['failed'].values()))})"
    if result["different"]:
        text += f", {len(result['different'])} with another tree, such as {result['different'][0]}"
    if unlike := [name for name, is_same in result["recorded"].items() if not is_same]:
        text += f", {len(unlike)} unlike their .tree file, such as {unlike[0]}"
    return text + (f"\n    {result['error']}" if result["error"] else "")


def summarise(results):
    count = lambda test: sum(map(test, results))
    whole = count(lambda it: it["parsed"] == it["examples"])
    print(f"{len(results)} grammars, {count(lambda it: it['imported'])} import,", end=" ")
    print(f"{whole} parse all their examples ({whole / len(results):.1%}), {count(is_perfect)} with no other tree")
    compared = count(lambda it: it["compared"])
    print(f"{count(lambda it: it['examples'])} examples, {count(lambda it: it['parsed'])} parse;", end=" ")
    print(f"{compared - count(lambda it: len(it['different']))} of {compared} trees are ANTLR's,", end=" ")
    print(f"and {count(lambda it: sum(it['recorded'].values()))} of {count(lambda it: len(it['recorded']))} are as in their .tree file")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection", type=Path, help="a checkout of antlr/grammars-v4")
    parser.add_argument("work", type=Path, help="a folder for what the survey writes")
    parser.add_argument("names", nargs="*", help="only these grammars, such as sql/sqlite")
    parser.add_argument("--command", default="grammar", help="an optimised build of the command")
    parser.add_argument("--jar", help="ANTLR's complete jar, 4.10 or later")
    parser.add_argument("--limit", type=int, default=120, help="processor seconds for each run of the command")
    parser.add_argument("--failed", action="store_true", help="skip the grammars that were perfect last time")
    parser.add_argument("--with-code", action="store_true", help="take the grammars that have code instead")
    options = parser.parse_intermixed_args()
    options.work = options.work.resolve()
    saved = options.work / "results.json"
    results = json.loads(saved.read_text()) if saved.exists() else {}
    reference = options.jar and Reference(options.jar)
    chosen = [it for it in collection.grammars(options.collection.resolve()) if it.has_code == options.with_code]
    for grammar in chosen:
        is_done = options.failed and grammar.name in results and is_perfect(results[grammar.name])
        if is_done or options.names and grammar.name not in options.names:
            continue
        results[grammar.name] = survey(grammar, options, reference)
        saved.write_text(json.dumps(results, indent=1))
        if not is_perfect(results[grammar.name]):
            print(describe(grammar.name, results[grammar.name]), flush=True)
    summarise([results[it.name] for it in chosen if it.name in results])


if __name__ == "__main__":
    main()
