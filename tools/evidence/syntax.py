"""clang's syntax tree of a C file, with each node's place in the source."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional

from tools.evidence.build import run

INTEGER = re.compile(r"(const )?(_Bool|enum \w+|(unsigned |signed )?(char|short|int|long( long)?))")


@dataclass
class Node:
    fields: dict[str, Any]
    file: str
    start: int
    end: int
    is_macro: bool  # the whole node comes from one use of a macro
    children: list["Node"]

    @property
    def kind(self) -> str:
        return str(self.fields.get("kind", ""))

    @property
    def type_name(self) -> str:
        return str(self.fields.get("type", {}).get("qualType", ""))

    @property
    def is_integer(self) -> bool:
        name = self.fields.get("type", {}).get("desugaredQualType", self.type_name)
        return bool(INTEGER.fullmatch(name))

    @property
    def referent(self) -> dict[str, Any]:
        return dict(self.fields.get("referencedDecl", {}))


def after_arguments(source: str, position: int) -> int:
    """Where a use of a macro ends, given where its name does."""
    depth = 0
    while depth or source[position] == "(":
        depth += {"(": 1, ")": -1}.get(source[position], 0)
        position += 1
        if depth == 0:
            break
    return position


def make_node(fields: dict[str, Any], source: str) -> Node:
    first, last = (fields.get("range", {}).get(side, {}) for side in ("begin", "end"))
    in_macro = "expansionLoc" in first, "expansionLoc" in last
    first, last = first.get("expansionLoc", first), last.get("expansionLoc", last)
    end = last.get("offset", 0) + last.get("tokLen", 0)
    inner = [child for child in fields.get("inner", []) + fields.get("array_filler", [])
             if not child.get("kind", "").endswith("Attr")]  # these may stand in another file
    return Node(fields, first.get("file", ""), first.get("offset", 0),
                after_arguments(source, end) if in_macro[1] else end,
                all(in_macro) and first["offset"] == last["offset"],
                [make_node(child, source) for child in inner])


def declarations(root: Path, unit: str, sources: dict[str, str]) -> Iterator[Node]:
    """Those at the top level of a unit that stand in one of `sources`."""
    latest: Optional[str] = None

    def name_file(fields: dict[str, Any]) -> dict[str, Any]:
        nonlocal latest
        if "offset" in fields:  # clang names the file only where it changes
            latest = fields.setdefault("file", latest).removeprefix("./")
            fields["file"] = latest
        return fields

    dump = run(["clang", "-std=c11", "-ffreestanding", "-fsyntax-only", "-Xclang", "-ast-dump=json",
                "-I.", "-Iplugin/include", unit], root)
    for fields in json.loads(dump, object_hook=name_file)["inner"]:
        place = fields.get("loc", {})
        if place.get("file") in sources:
            node = make_node(fields, sources[place["file"]])
            node.file = place["file"]
            yield node
