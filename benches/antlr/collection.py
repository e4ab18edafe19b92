"""Finds the grammars of a checkout of antlr/grammars-v4, and what each one's own tests would run."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

# Files beside an example that hold what its test expects.
EXPECTATIONS = {".tree", ".errors"}
COMMENT_OR_QUOTED = re.compile(r"//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]", re.S)
ANTLR_BLOCK = re.compile(r"\b(?:options|tokens|channels)\s*\{[^}]*\}")


@dataclass
class Grammar:
    name: str
    files: list[Path]
    # The examples that must parse, by the rule that they start from.
    examples: dict[str, list[Path]]
    encoding: str
    has_code: bool

    def copy_examples(self, entry, folder):
        """Copies in UTF-8, decoded as ANTLR's test driver would: a stray byte is U+FFFD, and a byte-order mark goes."""
        folder.mkdir(parents=True, exist_ok=True)
        copies = []
        for number, example in enumerate(self.examples[entry]):
            copies.append(folder / f"{entry}-{number}-{example.name}")
            if not copies[-1].exists():
                text = example.read_bytes().decode(self.encoding, errors="replace")
                copies[-1].write_bytes(text.removeprefix("\ufeff").encode())
        return copies


def bare(path):
    """A grammar's text without comments, literals and sets."""
    return COMMENT_OR_QUOTED.sub(" ", path.read_text(errors="replace"))


def setting(name, *elements):
    return next((text.strip() for element in elements if (text := element.findtext(name))), None)


def maven_setting(folder, name):
    pom = folder / "pom.xml"
    found = pom.exists() and re.search(rf"<{name}>\s*(\w+)\s*<", pom.read_text(errors="replace"))
    return found[1] if found else None


def grammar_files(folder, name):
    """The files that no other imports. If the folder has several grammars, those of the one called `name`."""
    files = sorted(folder.glob("*.g4"))
    imports = " ".join(found for path in files for found in re.findall(r"\bimport\b([^;:]*);", bare(path)))
    files = [path for path in files if path.stem not in re.findall(r"\w+", imports)]
    parsers = [path for path in files if not re.search(r"\blexer\s+grammar\b", bare(path))]
    parser = next((path for path in parsers if path.stem in (name, f"{name}Parser")), parsers[0] if parsers else None)
    if parser is None:
        return []
    vocabulary = re.findall(r"tokenVocab\s*=\s*(\w+)", bare(parser))
    return [path for path in files if path.stem in vocabulary] + [parser]


def default_entry(folder, parser):
    rules = re.findall(r"(?:^|;)\s*([a-z]\w*)\s*:([^;]*)", ANTLR_BLOCK.sub(";", bare(parser)))
    with_eof = [name for name, body in rules if re.search(r"\bEOF\b", body)]
    names = [name for name, _ in rules]
    given = maven_setting(folder, "entryPoint")
    return given if given in with_eof or given and not with_eof else next(iter(with_eof + names), None)


def inputs(folder, pattern):
    """The examples, less those that come with the errors that they should give."""
    found = folder.glob(f"{pattern}/**/*" if (folder / pattern).is_dir() else pattern)
    files = (path for path in found if path.is_file() and path.suffix not in EXPECTATIONS)
    has_errors = lambda path: (errors := Path(f"{path}.errors")).exists() and errors.stat().st_size > 0
    return {path for path in files if not has_errors(path)}


def grammars(root):
    """Each grammar that has a `desc.xml` and examples."""
    for path in sorted(root.rglob("desc.xml")):
        folder = path.parent
        description = ElementTree.parse(path).getroot()
        tests = description.findall("test") or [description]
        files = grammar_files(folder, setting("grammar-name", description, *tests) or maven_setting(folder, "grammarName"))
        examples = {}
        for test in tests if files else []:
            entry = setting("entry-point", test, description) or default_entry(folder, files[-1])
            found = inputs(folder, setting("inputs", test, description) or "examples")
            examples[entry] = sorted(found.union(examples.get(entry, [])))
        if examples := {entry: found for entry, found in examples.items() if entry and found}:
            texts = [bare(file) for file in folder.glob("*.g4")]
            has_code = any("superClass" in text or "{" in ANTLR_BLOCK.sub("", text) for text in texts)
            encoding = setting("file-encoding", *tests, description) or "utf-8"
            yield Grammar(str(folder.relative_to(root)), files, examples, encoding, has_code)
