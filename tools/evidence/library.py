"""The syntax trees of several C files, each file read once."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from tools.evidence.syntax import Node, declarations

COMMENT = re.compile(r"/\*.*?(\*/|$)|//.*")


def read_source(path: Path) -> str:
    """One character for each byte, as clang counts in bytes."""
    return path.read_bytes().decode("latin-1")


@dataclass
class Function:
    file: str
    source: str
    name: str
    node: Node
    body: Node

    def text(self, node: Node) -> str:
        return self.source[node.start:node.end]

    def quote(self, node: Node) -> str:
        """On one line, for a key."""
        return " ".join(COMMENT.sub("", self.text(node)).split())


class Library:
    def __init__(self, root: Path, files: list[str]) -> None:
        """A header is read as part of the first of the units that includes it."""
        self.sources = {file: read_source(root / file) for file in files}
        self.top_level: dict[str, list[Node]] = {}
        unread = dict(self.sources)
        for unit in sorted(files, key=lambda file: file.endswith(".h")):
            nodes = list(declarations(root, unit, unread)) if unit in unread else []
            for file in sorted({node.file for node in nodes}):
                del unread[file]
                self.top_level[file] = [node for node in nodes if node.file == file]
        self.functions = [
            Function(node.file, self.sources[node.file], node.name, node, body)
            for node in self.declarations() if node.kind == "FunctionDecl"
            for body in node.children if body.kind == "CompoundStmt"]
        self.structs = {name: [child for child in node.children if child.kind == "FieldDecl"]
                        for _, name, node in self.records()}

    def declarations(self) -> Iterator[Node]:
        return (node for nodes in self.top_level.values() for node in nodes)

    def records(self) -> Iterator[tuple[str, str, Node]]:
        """Each struct, with its file and its name. One with no tag takes its holder's."""
        for top in self.declarations():
            for node in top.walk():
                if node.kind == "RecordDecl" and node.fields.get("completeDefinition"):
                    name = node.name or f"{top.name}.(unnamed)"
                    yield top.file, f"struct {name}", node

    def line(self, file: str, node: Node) -> int:
        return self.sources[file].count("\n", 0, node.start) + 1
