"""Finds the faults of the operator kinds: one operator, constant or statement is changed."""

import re
from typing import Iterator, Optional

from tools.evidence.library import COMMENT, Library
from tools.evidence.mutant import Edit, Keys, Mutant
from tools.evidence.syntax import Node

SWAPS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "==", "&&": "||", "||": "&&",
         "+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "<<": ">>", ">>": "<<", "&": "|",
         "|": "&", "^": "|"}
SWAPS |= {f"{old}=": f"{SWAPS[old]}=" for old in "+ - * / % << >> & | ^".split()}
MASKING = {"&", "|", "&=", "|=", "~"}
LITERALS = {"IntegerLiteral", "CharacterLiteral", "UnaryExprOrTypeTraitExpr"}
WRAPPERS = {"ImplicitCastExpr", "ConstantExpr"}
EFFECTS = {"BinaryOperator", "CompoundAssignOperator", "UnaryOperator", "CallExpr"}
# The compiler must know these values, or they are not values at all.
FIXED = {"ConstantExpr", "StaticAssertDecl", "EnumDecl", "RecordDecl", "UnaryExprOrTypeTraitExpr"}
# These describe a device to the tools; both sides of a comparison are run from them.
DESCRIPTION = re.compile(r"\bferry_(device|register|option|input|output|argument|link|plugin)\b")


class Finder:
    """Finds the mutants of one file."""

    def __init__(self, file: str, source: str) -> None:
        self.file = file
        self.source = source
        self.owner = ""
        self.mutants: list[Mutant] = []
        self.tables: list[Node] = []
        self.uses: dict[str, list[Node]] = {}
        self.keys = Keys()

    def text(self, node: Node) -> str:
        return self.source[node.start:node.end]

    def add(self, kind: str, start: int, end: int, shown: str, edits: list[Edit]) -> None:
        before = self.source[self.source.rfind("\n", 0, start) + 1:start]
        after = self.source[end:self.source.find("\n", end)]
        change = f"{self.source[start:end]} => {shown}" if end != start else shown
        line = COMMENT.sub("", before + "{{" + " ".join(change.split()) + "}}" + after)
        key = self.keys.unique(f"{self.file} {self.owner}: {' '.join(line.split())}")
        number = self.source.count("\n", 0, start) + 1
        self.mutants.append(Mutant(self.file, number, kind, key, edits))

    def changed_constant(self, node: Node, masking: bool) -> Optional[tuple[str, str, str]]:
        """The kind of fault, how a key shows it, and the new text."""
        text = self.text(node)
        is_constant = (node.kind in LITERALS or node.is_macro
                       or node.referent.get("kind") == "EnumConstantDecl")
        if not is_constant or not node.is_integer or node.kind in WRAPPERS:
            return None
        if text in ("true", "false"):
            other = "false" if text == "true" else "true"
            return "constant", other, other
        if masking and text != "0":
            return "mask", "less its lowest bit", f"(({text}) & (({text}) - 1))"
        return "constant", "one more", f"(({text}) + 1)"

    def is_left_alone(self, node: Node) -> bool:
        return self.text(node) == "{0}" or node.fields.get("castKind") == "NullToPointer"

    def swap_operator(self, node: Node) -> None:
        old = node.fields["opcode"]
        left, right = node.children
        at = self.source.find(old, left.end, right.start)
        pointers = not left.is_integer and not right.is_integer
        if old in SWAPS and at >= 0 and not (old == "-" and pointers) and not (
                old == "+" and not right.is_integer):
            kind = ("comparison" if old in ("<", "<=", ">", ">=", "==", "!=") else
                    "condition" if old in ("&&", "||") else "operator")
            swapped = f"({self.text(left)}) {SWAPS[old]} ({self.text(right)})"
            self.add(kind, at, at + len(old), SWAPS[old], [Edit(node.start, node.end, swapped)])

    def statements(self, node: Node) -> list[Node]:
        if node.kind == "CompoundStmt":
            return node.children
        return node.children[-1:] if node.kind in ("CaseStmt", "DefaultStmt") else []

    def visit_operation(self, node: Node) -> None:
        opcode = node.fields.get("opcode")
        if node.kind in ("BinaryOperator", "CompoundAssignOperator"):
            self.swap_operator(node)
        elif node.kind == "UnaryOperator" and opcode in ("!", "~"):
            kept = ("!!" if opcode == "!" else "+") + f"({self.text(node.children[0])})"
            self.add("condition" if opcode == "!" else "mask", node.start, node.start + 1,
                     "nothing", [Edit(node.start, node.end, kept)])
        elif node.kind == "IfStmt":
            test = node.children[0]
            self.add("condition", test.start, test.start, "never",
                     [Edit(test.start, test.end, "0")])
        elif node.kind == "DeclRefExpr":
            self.uses.setdefault(node.referent["id"], []).append(node)
        for statement in self.statements(node):
            if statement.kind in EFFECTS:
                self.add("dropped statement", statement.start, statement.start, "drop",
                         [Edit(statement.start, statement.end, "0", "effect")])

    def visit(self, node: Node, masking: bool = False) -> None:
        constant = self.changed_constant(node, masking)
        if constant:
            self.add(constant[0], node.start, node.end, constant[1],
                     [Edit(node.start, node.end, constant[2])])
        elif node.kind == "VarDecl" and node.fields.get("storageClass") == "static":
            self.tables.append(node)
        elif node.kind not in FIXED and not self.is_left_alone(node):
            if not node.is_macro:
                self.visit_operation(node)
            if node.kind not in ("ImplicitCastExpr", "ParenExpr", "CStyleCastExpr"):
                masking = node.fields.get("opcode") in MASKING
            for child in node.children:
                if not node.is_macro or node.kind == "ImplicitCastExpr":
                    self.visit(child, masking)

    def entries(self, node: Node) -> Iterator[tuple[Node, tuple[str, str, str]]]:
        constant = self.changed_constant(node, False)
        if constant:
            yield node, constant
        elif not self.is_left_alone(node) and (not node.is_macro or node.kind in WRAPPERS):
            for child in node.children:
                yield from self.entries(child)

    def visit_table(self, table: Node) -> None:
        """Wherever a function uses a constant table, it gets a copy with one entry changed."""
        uses = self.uses.get(table.fields["id"], [])
        name = self.owner = table.fields["name"]
        if not uses or not table.children or DESCRIPTION.search(table.type_name):
            return
        whole = table.children[0]
        for entry, (_, shown, text) in self.entries(whole):
            changed = self.source[whole.start:entry.start] + text + self.source[entry.end:whole.end]
            copy = f"({{ static __typeof__({name}) ferry_copy = {changed}; &ferry_copy; }})"
            self.add("table entry", entry.start, entry.end, shown,
                     [Edit(use.start, use.end, copy, "table") for use in uses])

    def find(self, top_level: list[Node]) -> list[Mutant]:
        for declaration in top_level:
            self.owner = declaration.fields.get("name", "")
            if declaration.kind == "VarDecl":
                self.tables.append(declaration)
            for child in declaration.children if declaration.kind == "FunctionDecl" else []:
                if child.kind == "CompoundStmt":
                    self.visit(child)
        for table in self.tables:
            self.visit_table(table)
        return self.mutants


def find_faults(library: Library) -> list[Mutant]:
    return [mutant for file, top_level in library.top_level.items()
            for mutant in Finder(file, library.sources[file]).find(top_level)]
