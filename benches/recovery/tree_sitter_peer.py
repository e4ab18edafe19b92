"""How often tree-sitter restores the original tree, on the mutants that `recovery --save=FILE` wrote.

    pip install tree-sitter tree-sitter-lua tree-sitter-python tree-sitter-javascript tree-sitter-c
    python3 tree_sitter_peer.py LANGUAGE FILE

A mutant is restored if its tree, MISSING nodes included, has the shape of tree-sitter's own tree of the original.
Comments are left out of both, since a comment beside a dropped token may fairly go to either neighbour.
"""

import collections
import functools
import importlib
import sys

import tree_sitter

language, path = sys.argv[1:]
parser = tree_sitter.Parser(tree_sitter.Language(importlib.import_module(f"tree_sitter_{language}").language()))


def shape(text):
    """The type and depth of each node, parents first, and whether the tree has an error."""
    tree = parser.parse(text)
    nodes = []
    waiting = [(tree.root_node, 0)]
    while waiting:
        node, depth = waiting.pop()
        if node.type != "comment":
            nodes.append((node.type, depth))
            waiting.extend((child, depth + 1) for child in reversed(node.children))
    return nodes, tree.root_node.has_error


original_shape = functools.cache(shape)
counts = collections.defaultdict(collections.Counter)
with open(path, "rb") as file:
    while header := file.readline().split():
        original, has_error = original_shape(file.read(int(header[1])))
        mutant, _ = shape(file.read(int(header[2])))
        counts[header[0].decode()].update(mutants=1, restored=mutant == original, unparsed=has_error)

print("| Slip | Mutants | Original tree | Originals that it does not parse |\n| --- | --: | --: | --: |")
for slip, count in counts.items():
    restored, unparsed = (100 * count[key] / count["mutants"] for key in ("restored", "unparsed"))
    print(f"| Dropped({slip}) | {count['mutants']} | {restored:.1f}% | {unparsed:.1f}% |")
