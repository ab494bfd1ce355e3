"""All the mutants of some parts of plugin/, and the order in which samples take them."""

import hashlib

from tools.evidence.cuts import find_cuts
from tools.evidence.faults import find_faults
from tools.evidence.library import Library
from tools.evidence.mutant import FAMILIES, Mutant
from tools.evidence.parts import COMMON, PARTS, library_files, part_of
from tools.evidence.swaps import find_swaps
from tools.evidence.unsaved import find_unsaved
from tools.testing.project import ROOT


def read_library(parts: list[str]) -> Library:
    """A device calls the common part, whose fields any device may read."""
    return Library(ROOT, [file for file in library_files()
                          if COMMON in parts or part_of(file) in (*parts, COMMON)])


def find_mutants(library: Library) -> list[Mutant]:
    return find_faults(library) + find_cuts(library) + find_unsaved(library) + find_swaps(library)


def ranked(mutants: list[Mutant], seed: int) -> list[Mutant]:
    """By a hash of the key, so that an edit elsewhere hardly changes a sample, and a small sample
    lies within a larger one."""
    return sorted(mutants, key=lambda m: hashlib.sha256(f"{seed} {m.key}".encode()).digest())


def sample(mutants: list[Mutant], size: int, seed: int) -> list[Mutant]:
    """So many of each family from each part."""
    order = ranked(mutants, seed)
    keys = {mutant.key for part in PARTS for kinds in FAMILIES.values()
            for mutant in [m for m in order if m.kind in kinds and part_of(m.file) == part][:size]}
    return [mutant for mutant in mutants if mutant.key in keys]
