"""Finds the neighbouring effects whose order may matter."""

from typing import Iterator

from tools.evidence.copies import bounds_in
from tools.evidence.effects import Analysis, private_places
from tools.evidence.faults import EFFECTS
from tools.evidence.library import Function, Library
from tools.evidence.mutant import SWAP, Edit, Keys, Mutant
from tools.evidence.planting import with_bounds
from tools.evidence.syntax import Node

QUOTED_CHARACTERS = 60


def neighbours(function: Function) -> Iterator[tuple[Node, Node]]:
    for block in function.body.walk():
        statements = block.children if block.kind == "CompoundStmt" else []
        for first, second in zip(statements, statements[1:]):
            while first.kind in ("CaseStmt", "DefaultStmt"):
                first = first.children[-1]
            if first.kind in EFFECTS and second.kind in EFFECTS:
                yield first, second


def shortened(text: str) -> str:
    return text if len(text) <= QUOTED_CHARACTERS else text[:QUOTED_CHARACTERS].rstrip() + "..."


def in_place_of(function: Function, old: Node, new: Node) -> Edit:
    text = with_bounds(function.text(new), new.start, bounds_in(function, new))
    return Edit(old.start, old.end, text, "effect")


def find_swaps(library: Library) -> list[Mutant]:
    analysis = Analysis(library)
    keys = Keys()
    mutants = []
    for function in library.functions:
        private = private_places(function)
        for first, second in neighbours(function):
            one, other = analysis.of(function, first), analysis.of(function, second)
            if function.quote(first) == function.quote(second) or not (
                    one.disturbs(other, private) or other.disturbs(one, private)):
                continue
            pair = " <=> ".join(shortened(function.quote(node)) for node in (first, second))
            mutants.append(Mutant(
                function.file, library.line(function.file, first), SWAP,
                keys.unique(f"{function.file} {function.name}: swap {pair}"),
                [in_place_of(function, first, second), in_place_of(function, second, first)]))
    return mutants
