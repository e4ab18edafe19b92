#!/usr/bin/env python3
"""Compiles imported grammars with the macro, and checks that they give no warning and the trees of the command.

With --jar, it then races them against the Java parsers that ANTLR generates. It takes the sources that survey.py has left
in WORK, so only grammars without code.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path

import collection

HERE = Path(__file__).resolve().parent
MANIFEST = """[package]
name = "imported"
edition = "2024"

[workspace]

[dependencies]
grammar = {{ path = {root} }}
"""
MAIN = """#![deny(warnings)]
use std::time::{Duration, Instant};

mod parser;

/// With 0 seconds, prints each input's tree. Otherwise prints the seconds of the first pass and of the fastest.
fn main() {
    let mut arguments = std::env::args().skip(1);
    let limit = Duration::from_secs(arguments.next().unwrap().parse().unwrap());
    let texts: Vec<_> = arguments.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    if limit.is_zero() {
        return texts.iter().for_each(|text| println!("{}", parser::ENTRY::tree(text).unwrap().to_sexp()));
    }
    let begun = Instant::now();
    let mut passes = Vec::new();
    while passes.len() < 5 || begun.elapsed() < limit {
        let start = Instant::now();
        texts.iter().for_each(|text| drop(std::hint::black_box(parser::ENTRY::tree(text).unwrap())));
        passes.push(start.elapsed());
    }
    println!("{} {}", passes[0].as_secs_f64(), passes.iter().min().unwrap().as_secs_f64());
}
"""


def output(*command, **options):
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, check=True, **options).stdout.decode()


def write_if_changed(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def build_ours(folder, entry, options):
    crate = options.work / "imported"
    binary = crate / "src" / "bin" / folder.name.replace(".", "_")
    parser = "".join(word[:1].upper() + word[1:] for word in entry.split("_")) + "Parser"
    write_if_changed(crate / "Cargo.toml", MANIFEST.format(root=json.dumps(str(HERE.parent.parent))))
    write_if_changed(binary / "main.rs", MAIN.replace("ENTRY", parser))
    write_if_changed(binary / "parser.rs", (folder / "parser.rs").read_text())
    output("cargo", "build", "--quiet", "--bin", binary.name, *["--release"] * bool(options.jar), cwd=crate)
    return crate / "target" / ("release" if options.jar else "debug") / binary.name


def build_theirs(grammar, folder, entry, jar):
    """The command that times ANTLR's parser."""
    java = folder / "java"
    if not (java / "Race.class").exists():
        for file in grammar.files:
            output("java", "-jar", jar, "-encoding", "UTF-8", "-no-listener", "-Xexact-output-dir", "-o", java, file)
        output("javac", "-encoding", "UTF-8", "-cp", jar, "-d", java, HERE / "Race.java", *java.glob("*.java"))
    sources = {path.stem: path.read_text() for path in java.glob("*.java")}
    classes = [next(name for name in sources if f"{name} extends {base} " in sources[name]) for base in ("Lexer", "Parser")]
    method = entry if re.search(rf"Context {entry}\(\) throws", sources[classes[1]]) else f"{entry}_"
    return ["java", "-Xss256m", "-Xms2g", "-XX:+UseParallelGC", "-cp", f"{jar}:{java}", "Race", *classes, method]


def race(grammar, options, results):
    folder = options.work / grammar.name.replace("/", "-")
    entry = next(iter(grammar.examples))
    inputs = [it for it in grammar.copy_examples(entry, folder / "examples") if it.name not in results["failed"]]
    ours = build_ours(folder, entry, options)
    expected = output(options.command, "parse", folder / "parser.rs", "-e", entry, "--sexp", *inputs).split("\n")
    if output(ours, 0, *inputs).split("\n") != [line for line in expected if not line.startswith("== ")]:
        raise SystemExit(f"{grammar.name}: the macro's trees are not the command's")
    if not options.jar:
        return print(f"{grammar.name}: compiles, and has the command's {len(inputs)} trees", flush=True)
    theirs = build_theirs(grammar, folder, entry, options.jar)
    first, fastest = map(float, output(ours, max(1, options.seconds // 5), *inputs).split())
    cold, plain, two_stages = map(float, output(*theirs, options.seconds, *inputs).split())
    kilobytes = sum(path.stat().st_size for path in inputs) / 1000
    times = " | ".join(f"{seconds * 1000:,.1f}" for seconds in (first, fastest, cold, plain, two_stages))
    print(f"| `{grammar.name}` | {kilobytes:,.0f} | {times} | {min(plain, two_stages) / fastest:.1f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection", type=Path, help="a checkout of antlr/grammars-v4")
    parser.add_argument("work", type=Path, help="the folder of the survey")
    parser.add_argument("names", nargs="+", help="the grammars, such as sql/sqlite")
    parser.add_argument("--command", default="grammar", help="an optimised build of the command")
    parser.add_argument("--jar", type=Path, help="ANTLR's complete jar, 4.10 or later")
    parser.add_argument("--seconds", type=int, default=20, help="how long ANTLR parses in each of its two ways")
    options = parser.parse_intermixed_args()
    options.work = options.work.resolve()
    results = json.loads((options.work / "results.json").read_text())
    grammars = {it.name: it for it in collection.grammars(options.collection.resolve()) if not it.has_code}
    if unknown := [name for name in options.names if name not in grammars or name not in results]:
        parser.error(f"not among the surveyed grammars without code: {', '.join(unknown)}")
    if options.jar:
        print("| Grammar | kB | Ours, first | Ours | ANTLR, first | ANTLR | In two stages | Its best over ours |")
    for name in options.names:
        race(grammars[name], options, results[name])


if __name__ == "__main__":
    main()
