"""Chooses which faults are tried, and which are on together."""

import random
from dataclasses import dataclass
from typing import Optional

from tools.evidence.parts import UsageError
from tools.faults.catalogue import POWER_ON, Fault

MIX_SIZE = 5


@dataclass
class Mix:
    faults: list[Fault]
    power_on: Fault
    clock: Optional[str]

    @property
    def names(self) -> list[str]:
        names = [fault.name for fault in (*self.faults, self.power_on)]
        return names + [self.clock] if self.clock else names


def shuffled(faults: list[Fault], seed: str) -> list[Fault]:
    """By name, so that a new fault hardly changes the order of the others."""
    return sorted(faults, key=lambda fault: random.Random(f"{seed} {fault.name}").random())


def clash(one: Fault, other: Fault) -> bool:
    """Where both replace the same code, only one of them would be in the device."""
    return one.rule == other.rule or any(a.replaces(b) or b.replaces(a)
                                         for a in one.edits for b in other.edits)


def draw_mix(faults: list[Fault], clocks: list[str], seed: int, number: int) -> Mix:
    """`faults` has those of settled rules, and the power-on fault, whose rule may be disputed."""
    chosen = [fault for fault in faults if fault.name == POWER_ON]
    if not chosen:
        raise UsageError(f"a mix needs a fault named {POWER_ON}")
    for fault in shuffled(faults, f"{seed} {number}"):
        if not any(clash(fault, other) for other in chosen):
            chosen.append(fault)
        if len(chosen) > MIX_SIZE:
            return Mix(chosen[1:], chosen[0], clocks[number % len(clocks)] if clocks else None)
    raise UsageError(f"a mix needs faults of {MIX_SIZE} settled rules, besides {POWER_ON}")
