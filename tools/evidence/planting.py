"""Rewrites source so that one build holds every mutant, each behind a switch."""

from tools.evidence.faults import Edit

SWITCH = """#ifndef FERRY_MUTANT
extern unsigned ferry_live_mutant;
extern unsigned char ferry_reached_mutants[];
#define FERRY_MUTANT(number) (ferry_reached_mutants[number] = 1, ferry_live_mutant == number)
#endif
"""
FORMS = {
    "effect": ("(FERRY_MUTANT({number}) ? (void)({text}) : (void)(", "))"),
    "value": ("(FERRY_MUTANT({number}) ? ({text}) : (", "))"),
    "table": ("(*(FERRY_MUTANT({number}) ? {text} : &", "))"),
}


def plant(source: str, edits: list[tuple[int, Edit]]) -> str:
    """`edits` pairs a mutant's number with each edit that it makes. Expressions nest, so wrapping
    the outer ones first keeps every one whole."""
    openings: dict[int, str] = {}
    closings: dict[int, str] = {}
    for number, edit in sorted(edits, key=lambda e: (-e[1].end, list(FORMS).index(e[1].form))):
        opening, closing = FORMS[edit.form]
        openings[edit.start] = openings.get(edit.start, "") + opening.format(number=number,
                                                                             text=edit.text)
        closings[edit.end] = closings.get(edit.end, "") + closing
    return SWITCH + "".join(closings.get(at, "") + openings.get(at, "") + character
                            for at, character in enumerate(source))
