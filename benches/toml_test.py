#!/usr/bin/env python3
"""Runs the TOML example on the TOML 1.0 cases of toml-test, and fails unless it passes them all.

usage: toml_test.py EXAMPLE TOML_TESTS
"""
import json
import subprocess
import sys
from datetime import date, datetime, time
from pathlib import Path

# Two spellings of a scalar are equal if these give the same. `repr` makes NaN equal itself, and tells 0.0 from -0.0.
MEANINGS = {
    "string": str,
    "bool": str,
    "integer": int,
    "float": lambda text: repr(float(text)),
    "datetime": datetime.fromisoformat,
    "datetime-local": datetime.fromisoformat,
    "date-local": date.fromisoformat,
    "time-local": time.fromisoformat,
}


def meaning(value):
    if isinstance(value, list):
        return [meaning(item) for item in value]
    if isinstance(value.get("type"), str):
        return value["type"], MEANINGS[value["type"]](value["value"])
    return {key: meaning(item) for key, item in value.items()}


def passes(example, case, is_valid):
    result = subprocess.run([example, case], capture_output=True)
    if not is_valid:
        return result.returncode == 1
    expected = json.loads(case.with_suffix(".json").read_bytes())
    return result.returncode == 0 and meaning(json.loads(result.stdout)) == meaning(expected)


def main():
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    example, folder = sys.argv[1], Path(sys.argv[2])
    names = [name for name in (folder / "files-toml-1.0.0").read_text().split() if name.endswith(".toml")]
    failed = []
    for kind in "valid", "invalid":
        cases = [name for name in names if name.startswith(kind)]
        wrong = [name for name in cases if not passes(example, folder / name, kind == "valid")]
        print(f"{kind}: {len(cases) - len(wrong)} of {len(cases)}")
        failed += wrong
    if failed:
        sys.exit("\n".join(["failed:", *failed]))


if __name__ == "__main__":
    main()
