"""The committed saved states: NAME.trace has one `reload`, and NAME.vN.state was saved there."""

from pathlib import Path

from tools.evidence.build import plain_objects
from tools.portability.building import HERE, PLAYBACK_SOURCES, build, output_of
from tools.testing.project import ROOT

STATES = ROOT / "plugin/compat/states"
VERSION_BYTES = slice(8, 10)


def traces() -> list[Path]:
    return sorted(STATES.glob("*.trace"))


def committed(trace: Path) -> list[Path]:
    return sorted(STATES.glob(f"{trace.stem}.v*.state"))


def path_for(trace: Path, state: bytes) -> Path:
    return STATES / f"{trace.stem}.v{int.from_bytes(state[VERSION_BYTES], 'little')}.state"


class Resumer:
    """resume.c. Both methods raise ToolError unless the whole trace then plays as written."""

    def __init__(self, folder: Path) -> None:
        self.program = build(folder / "resume",
                             [HERE / "resume.c", *plain_objects(PLAYBACK_SOURCES)])

    def save(self, trace: Path) -> bytes:
        return output_of(self.program, "save", trace)

    def load(self, trace: Path, state: bytes) -> None:
        output_of(self.program, "load", trace, given=state)
