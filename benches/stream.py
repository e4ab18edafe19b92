#!/usr/bin/env python3
"""Pipes JSON values through `examples/json --stream` and serde_json's StreamDeserializer, with memory capped at 64 MB.

usage: stream.py JSON_FOLDER [WORKLOAD...] [--megabytes N] [--no-build]

It also times a stream against `parse_each`, in one process. Exits with 1 if a program fails, if the two print different
lines, or if a stream of 64 KiB chunks takes over 2.5 times as long as `parse_each`. That last test is not made for
`strings`, where copying the input takes longer than parsing it.
"""
import argparse
import json
import os
import re
import resource
import subprocess
import sys
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
PROGRAMS = BENCHES / "target" / "stock"
CAP = 64_000_000
BLOCK = 4_000_000
TARGET_RATIO = 2.5

# For each workload, its file and the values that are taken from it.
WORKLOADS = {
    "tweets": ("twitter.json", lambda file: file["statuses"]),
    "events": ("citm_catalog.json", lambda file: file["events"].values()),
    "points": ("canada.json", lambda file: sum(file["features"][0]["geometry"]["coordinates"], [])),
    "maps": ("canada.json", lambda file: [file]),
    "strings": ("canada.json", lambda file: [str(file["features"][0]["geometry"]["coordinates"])]),
}


def block_of(folder, workload):
    """About BLOCK bytes of values, one on each line."""
    name, select = WORKLOADS[workload]
    values = select(json.loads((folder / name).read_bytes()))
    lines = "".join(json.dumps(value, ensure_ascii=False, separators=(",", ":")) + "\n" for value in values).encode()
    return lines * max(1, BLOCK // len(lines))


def pipe(command, block, repeats):
    """Feeds the program. Gives its processor time, its peak memory in MB, and the checksum of its output."""
    cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    checksum = subprocess.Popen(["cksum"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    program = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=checksum.stdin, preexec_fn=cap)
    try:
        for _ in range(repeats):
            program.stdin.write(block)
        # The peak that `wait4` gives would count the copy of Python that the program replaced.
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{program.pid}/status").read_text())
        program.stdin.close()
    except BrokenPipeError:
        sys.exit(f"{command[0]} stopped reading")
    _, status, usage = os.wait4(program.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return usage.ru_utime + usage.ru_stime, int(peak[1]) * 1024 / 1e6, checksum.communicate()[0]


def ratio(block, chunk_size, rounds):
    command = [PROGRAMS / "chunks", str(chunk_size), str(rounds)]
    return float(subprocess.run(command, input=block, stdout=subprocess.PIPE, check=True).stdout)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS), help=", ".join(WORKLOADS))
    parser.add_argument("--megabytes", type=int, default=2000)
    parser.add_argument("--no-build", action="store_true")
    arguments = parser.parse_args()
    if not arguments.no_build:
        subprocess.run(["cargo", "build", "--profile", "stock", "-p", "stream-race"], cwd=BENCHES, check=True)
    print("| Values | Bytes in each | `json --stream` | serde_json | 64 KiB chunks | Single bytes |")
    print("| --- | --- | --- | --- | --- | --- |")
    has_failed = False
    for workload in arguments.workloads:
        block = block_of(arguments.folder, workload)
        repeats = -(-arguments.megabytes * 1_000_000 // len(block))
        runs = [pipe(command, block, repeats) for command in ([PROGRAMS / "json", "--stream"], [PROGRAMS / "serde-stream"])]
        if runs[0][2] != runs[1][2]:
            sys.exit(f"{workload}: the outputs differ")
        chunked = ratio(block, 64 << 10, 21)
        has_failed |= chunked > TARGET_RATIO and workload != "strings"
        cells = " | ".join(f"{seconds:.1f} s, {peak:.1f} MB" for seconds, peak, _ in runs)
        size = len(block) // block.count(b"\n")
        print(f"| {workload} | {size:,} | {cells} | {chunked:.1f} | {ratio(block, 1, 3):.0f} |", flush=True)
    sys.exit(int(has_failed))


if __name__ == "__main__":
    main()
