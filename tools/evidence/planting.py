"""Rewrites source so that one build holds every mutant, each behind a switch."""

from collections import defaultdict
from pathlib import Path

from tools.evidence.copies import bounds_in
from tools.evidence.library import Library
from tools.evidence.mutant import WIDTHS, Edit, Mutant, Variable

HEADER = '#include "tools/evidence/switches.h"\n'
RUNTIME = "tools/evidence/switches.c"
# What goes before an expression; only parentheses go after it. Around the same expression, an
# earlier form goes outside a later one.
FORMS = {
    "bounds": "FERRY_INSIDE({text}, (",
    "effect": "(FERRY_MUTANT({switch}) ? (void)({text}) : (void)(",  # its value is unused
    "value": "(FERRY_MUTANT({switch}) ? ({text}) : (",
    "table": "(*(FERRY_MUTANT({switch}) ? {text} : &",  # given by its address
    "cut": "FERRY_CUT({switch}, (",
    "cut first": "({text} = FERRY_CUT({switch}, {text}), (",  # the left of an assignment
}


def wrap(source: str, edits: list[tuple[str, Edit]], offset: int = 0) -> str:
    """Each edit comes with its switch's arguments. Expressions nest, so wrapping the outer ones
    first keeps every one whole."""
    openings: dict[int, str] = defaultdict(str)
    closings: dict[int, str] = defaultdict(str)
    for switch, edit in sorted(edits, key=lambda e: (-e[1].end, list(FORMS).index(e[1].form))):
        openings[edit.start] += FORMS[edit.form].format(switch=switch, text=edit.text)
        closings[edit.end] += "))"
    return "".join(closings.get(at, "") + openings.get(at, "") + character
                   for at, character in enumerate([*source, ""], offset))


def with_bounds(text: str, offset: int, bounds: list[Edit]) -> str:
    return wrap(text, [("", edit) for edit in bounds], offset)


def first_numbers(mutants: list[Mutant]) -> dict[Variable, int]:
    """Mutants count from 1. A variable goes by the number of its first cut; the rest follow it."""
    return {mutant.variable: number for number, mutant in reversed(list(enumerate(mutants, 1)))
            if mutant.variable}


def plant(library: Library, mutants: list[Mutant], overlay: Path) -> None:
    """Writes the library's files into `overlay`."""
    edits: dict[str, list[tuple[str, Edit]]] = defaultdict(list)
    firsts = first_numbers(mutants)
    for number, mutant in enumerate(mutants, 1):
        switch = str(number)
        if variable := mutant.variable:
            if firsts[variable] != number:
                continue
            following = mutants[number - 1:number - 1 + len(WIDTHS)]
            widths = bytes(each.width for each in following if each.variable == variable)
            switch = (f"{number}, {int.from_bytes(widths, 'little'):#x}, "
                      f"{variable.is_signed:d}, {variable.type_name}")
        for edit in mutant.edits:
            edits[edit.file or mutant.file].append((switch, edit))
    for function in library.functions:
        edits[function.file] += [("", edit) for edit in bounds_in(function, function.body)]
    for file, source in library.sources.items():
        (overlay / file).parent.mkdir(parents=True, exist_ok=True)
        header = HEADER if file in edits else ""
        (overlay / file).write_bytes((header + wrap(source, edits[file])).encode("latin-1"))
