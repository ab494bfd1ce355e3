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

    @property
    def name(self) -> str:
        return str(self.fields.get("name", ""))

    @property
    def plain_type(self) -> str:
        """Without typedefs, at the outermost level, and without const."""
        name = self.fields.get("type", {}).get("desugaredQualType", self.type_name)
        return str(name).removeprefix("const ")

    @property
    def is_array(self) -> bool:
        return self.plain_type.endswith("]")

    @property
    def is_assignment(self) -> bool:
        return (self.kind == "CompoundAssignOperator"
                or self.fields.get("opcode") in ("=", "++", "--"))

    @property
    def bare(self) -> "Node":
        """Without parentheses and implicit casts."""
        return self.children[0].bare if self.kind in ("ParenExpr", "ImplicitCastExpr") else self

    @property
    def callee(self) -> str:
        """The name of the function, if this calls one directly."""
        called = self.children[0].bare.referent if self.kind == "CallExpr" else {}
        return str(called["name"]) if called.get("kind") == "FunctionDecl" else ""

    @property
    def field(self) -> Optional[str]:
        """Of a field's declaration or use: where it is declared, which all units agree on."""
        return self.fields.get("declaredAt")

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)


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
    places: dict[str, str] = {}

    def add_places(fields: dict[str, Any]) -> dict[str, Any]:
        nonlocal latest
        if "offset" in fields:  # clang names the file only where it changes
            latest = fields.setdefault("file", latest).removeprefix("./")
            fields["file"] = latest
        elif fields.get("kind") == "FieldDecl" and "loc" in fields:
            place = fields["loc"].get("expansionLoc", fields["loc"])
            places[fields["id"]] = f"{place.get('file')}:{place.get('offset')}"
            fields["declaredAt"] = places[fields["id"]]
        elif "referencedMemberDecl" in fields:
            fields["declaredAt"] = places.get(fields["referencedMemberDecl"])
        return fields

    dump = run(["clang", "-std=c11", "-ffreestanding", "-fsyntax-only", "-Xclang", "-ast-dump=json",
                "-I.", "-Iplugin/include", unit], root)
    for fields in json.loads(dump, object_hook=add_places)["inner"]:
        place = fields.get("loc", {})
        if place.get("file") in sources:
            node = make_node(fields, sources[place["file"]])
            node.file = place["file"]
            yield node
