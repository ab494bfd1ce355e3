"""What a mutant is, and its kinds."""

from collections import Counter
from dataclasses import dataclass

CUT, UNSAVED, SWAP = "cut", "unsaved field", "swap"
# Each of these changes one operator, constant or statement.
OPERATOR_KINDS = ["constant", "operator", "dropped statement", "condition", "comparison", "mask",
                  "table entry"]
# These tend to show only after a large value, a load, or a certain order of events.
SCALE_KINDS = [CUT, UNSAVED, SWAP]
FAMILIES = {"operators": OPERATOR_KINDS, "scale": SCALE_KINDS}
WIDTHS = [8, 16, 24, 32]


@dataclass(frozen=True)
class Edit:
    """An expression, and what a fault does to it. planting.FORMS says how `text` is used."""
    start: int
    end: int
    text: str
    form: str = "value"
    file: str = ""  # if it may not be the mutant's own


@dataclass(frozen=True)
class Variable:
    """What is cut. Its mutants, one for each width, share their edits."""
    key: str
    type_name: str
    is_signed: bool

    def key_at(self, width: int) -> str:
        return f"{self.key} cut to {width}"


@dataclass
class Mutant:
    file: str
    line: int
    kind: str
    key: str  # the file, the function and the change: it outlasts edits elsewhere
    edits: list[Edit]
    variable: Variable | None = None
    width: int = 0

    @property
    def narrower_keys(self) -> list[str]:
        return [self.variable.key_at(w) for w in WIDTHS if w < self.width] if self.variable else []


class Keys:
    """Tells equal keys apart, by numbering them from the second on."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def unique(self, key: str) -> str:
        self.counts[key] += 1
        return key + f" #{self.counts[key]}" * (self.counts[key] > 1)
