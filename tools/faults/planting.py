"""Rewrites sources so that they hold every fault, each behind a switch, on the same lines."""

import itertools
import re
from collections import defaultdict

from tools.evidence.parts import UsageError
from tools.faults.catalogue import Edit, Fault


def check_nesting(faults: list[Fault]) -> None:
    replaced = [(fault, edit) for fault in faults for edit in fault.edits if edit.form == "instead"]
    for (fault, a), (other, b) in itertools.permutations(replaced, 2):
        if a.file == b.file and a.start < b.start < a.end < b.end:
            raise UsageError(fault.complaint(f"its text partly overlaps that of {other.name}"))


def plant_file(source: str, edits: list[tuple[int, Edit]]) -> str:
    # Where several meet, an expression ends, then its statement, and then the next ones start.
    closings, afters, befores, openings = layers = [defaultdict[int, str](str) for _ in range(4)]
    for number, edit in sorted(edits, key=lambda pair: -pair[1].end):
        code = re.sub(r"\bFAULT_STATE\b", f"fault_states[{number}]", edit.code)
        if edit.form == "instead":
            openings[edit.start] += f"(fault_is_on[{number}] ? ({code}) : ("
            closings[edit.end] += "))"
        elif edit.form == "before":
            befores[edit.start] += f"if (fault_is_on[{number}]) {{ {code}; }} "
        else:
            afters[edit.end] += f" if (fault_is_on[{number}]) {{ {code}; }}"
    for at in sorted({at for layer in layers for at in layer}, reverse=True):
        source = source[:at] + "".join(layer[at] for layer in layers) + source[at:]
    return source


def switches(device: str, faults: list[Fault]) -> str:
    """Defines what switches.h declares."""
    symbol = f"ferry_{device.replace('-', '_')}_device"
    names = "".join(f'"{fault.name}", ' for fault in faults)
    return (f"extern const ferry_device {symbol};\n"
            f"const ferry_device *const fault_device = &{symbol};\n"
            f"const char *const fault_names[] = {{{names}NULL}};\n"
            f"bool fault_is_on[{len(faults) + 1}];\n"
            f"uint64_t fault_states[{len(faults) + 1}][FAULT_STATE_WORDS];\n")


def plant(device: str, sources: dict[str, str], faults: list[Fault]) -> dict[str, str]:
    check_nesting(faults)
    edits = [(number, edit) for number, fault in enumerate(faults) for edit in fault.edits]
    planted = {file: plant_file(source, [pair for pair in edits if pair[1].file == file])
               for file, source in sources.items()}
    return {**planted, "switches.c": switches(device, faults)}
