"""Brings plugin/compat/ up to date: the saved states, the ABI dump and the list of the API."""

import argparse
import sys
import tempfile
from pathlib import Path

from tools.portability import abi, api, states
from tools.portability.building import ToolError
from tools.testing.project import ROOT


def current_files() -> dict[Path, bytes]:
    include = ROOT / "plugin/include"
    files = {abi.DUMP: abi.dump(include).encode()}
    files |= {path: text.encode() for path, text in api.by_file(api.listing(include)).items()}
    with tempfile.TemporaryDirectory() as folder:
        resumer = states.Resumer(Path(folder))
        for trace in states.traces():
            state = resumer.save(trace)
            files[states.path_for(trace, state)] = state
    return files


def breaks(path: Path, new: bytes) -> list[str]:
    check = {abi.DUMP.parent: abi.breaks, api.FOLDER: api.breaks}.get(path.parent)
    return check(path.read_text(), new.decode()) if check else ["other bytes in the same version"]


def record(replace: bool) -> int:
    changed = {path: new for path, new in current_files().items()
               if not path.exists() or path.read_bytes() != new}
    problems = [f"{path.relative_to(ROOT)}: {problem}" for path, new in changed.items()
                if path.exists() for problem in breaks(path, new)]
    for problem in problems:
        print(problem, file=sys.stderr)
    if problems and not replace:
        print("nothing recorded: these would break what is committed", file=sys.stderr)
        return 1
    for path, new in changed.items():
        partial = path.with_suffix(".partial")
        partial.write_bytes(new)
        partial.replace(path)
        print(f"recorded {path.relative_to(ROOT)}")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/portability/record", description=__doc__)
    parser.add_argument("--replace", action="store_true",
                        help="record incompatible changes too; only for what was never released")
    try:
        return record(parser.parse_args().replace)
    except (ToolError, OSError) as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
