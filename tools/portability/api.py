"""What source code may rely on in the public headers, as one line for each declaration or value."""

import json
import re
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

from tools.evidence.parts import part_named
from tools.portability.building import output_of
from tools.testing.project import DEVICES, ROOT

FOLDER = ROOT / "plugin/compat/api"

PUBLIC = re.compile(r"ferry_(?!.*private)", re.IGNORECASE)
# These stay, but their values belong to one release or one compiler.
VARIES = re.compile(r".*VERSION.*|.*_STATE_SIZE|FERRY_EXPORT")
# A host owns these, but their fields are private.
OPAQUE = {"ferry_" + device.replace("-", "_") for device in DEVICES} | {"ferry_nds_card_spi"}
KINDS = {"FunctionDecl": "function", "VarDecl": "object", "TypedefDecl": "type"}

Node = dict[str, Any]


def children(node: Node, kind: str) -> list[Node]:
    return [child for child in node.get("inner", []) if child.get("kind") == kind]


def typed(node: Node) -> str:
    return f"{node['name']}: {node['type']['qualType'].replace('_Bool', 'bool')}"


def declarations(unit: Node) -> Iterator[str]:
    for kind, word in KINDS.items():
        for node in children(unit, kind):
            if PUBLIC.match(node["name"]):
                yield f"{word} {typed(node)}"
    # A struct without a typedef is a private part of a device.
    open_structs = {node["name"] for node in children(unit, "TypedefDecl")} - OPAQUE
    for node in children(unit, "RecordDecl"):
        if node.get("name") in open_structs and PUBLIC.match(node["name"]):
            for position, field in enumerate(children(node, "FieldDecl")):
                yield f"field {node['name']}[{position}] {typed(field)}"


def values(clang: list[str], names: list[str]) -> list[str]:
    prints = "".join(f'printf("constant {name} = 0x%llX\\n", (unsigned long long)({name}));\n'
                     for name in names)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "values")
        output_of(*clang, "-o", program,
                  given=f"#include <stdio.h>\nint main(void) {{\n{prints}}}\n".encode())
        return output_of(program).decode().splitlines()


def listing(include: Path) -> str:
    clang = ["clang", "-std=c11", f"-I{include}", "-include", "ferry/ferry.h", "-x", "c", "-"]
    unit = json.loads(output_of(*clang, "-fsyntax-only", "-Xclang", "-ast-dump=json"))
    lines = list(declarations(unit))
    constants = [constant["name"] for enum in children(unit, "EnumDecl")
                 for constant in children(enum, "EnumConstantDecl")]
    # Include guards have no body, so they do not match.
    macros = re.findall(r"^#define (FERRY_\w+)(\(.*?\))? \S",
                        output_of(*clang, "-E", "-dM").decode(), re.MULTILINE)
    for name, parameters in macros:
        if parameters or VARIES.fullmatch(name):
            lines.append(f"macro {name}")
        else:
            constants.append(name)
    lines += values(clang, list(filter(PUBLIC.match, constants)))
    return "".join(f"{line}\n" for line in sorted(set(lines)))


def by_file(lines: str) -> dict[Path, str]:
    """A listing as it is recorded: one file for each device, and one for the rest."""
    files: dict[Path, str] = defaultdict(str)
    for line in lines.splitlines(keepends=True):
        files[FOLDER / f"{part_named(line.split()[1].lower().removeprefix('ferry_'))}.txt"] += line
    return files


def recorded() -> str:
    return "".join(path.read_text() for path in sorted(FOLDER.glob("*.txt")))


def breaks(old: str, new: str) -> list[str]:
    kept = set(new.splitlines())
    return [f"changed or gone: {line}" for line in old.splitlines() if line not in kept]
