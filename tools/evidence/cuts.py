"""Finds the cuts: a field, a local or a parameter that keeps only its low 8, 16, 24 or 32 bits.

Every read of it is cut. A field that only the host reads is cut where it is stored. An array of
integers counts as one variable."""

from collections import defaultdict
from typing import Iterator, Optional

from tools.evidence.faults import DESCRIPTION, FIXED
from tools.evidence.library import Function, Library
from tools.evidence.mutant import CUT, WIDTHS, Edit, Keys, Mutant, Variable
from tools.evidence.syntax import Node

BITS = {"char": 8, "short": 16, "int": 32, "long": 64, "long long": 64}
# In the other compound assignments, high bits never reach low ones.
DOWNWARD = {">>=", "/=", "%="}


def identity(node: Node, function: Function) -> Optional[str]:
    """Of the variable or field that an expression names, or whose element it is."""
    node = node.bare
    while node.kind == "ArraySubscriptExpr" and node.children[0].bare.is_array:
        node = node.children[0].bare
    if node.kind == "DeclRefExpr":
        return f"{function.file} {node.referent['id']}"
    return node.field


def is_value_used(parent: Node, child: Node) -> bool:
    if parent.kind == "ForStmt":
        return child is parent.children[2]
    return parent.kind not in ("CompoundStmt", "CaseStmt", "DefaultStmt")


class Uses:
    """Where each variable is read and stored, by its identity."""

    def __init__(self, library: Library) -> None:
        self.structs = library.structs
        self.reads: dict[Optional[str], list[Edit]] = defaultdict(list)
        self.stores: dict[Optional[str], list[Edit]] = defaultdict(list)
        self.types: dict[Optional[str], str] = {}
        for function in library.functions:
            self.visit(function, function.body, False)

    def note(self, function: Function, node: Node, used: bool) -> None:
        opcode = node.fields.get("opcode")
        is_read = node.fields.get("castKind") == "LValueToRValue"
        if not (is_read or node.is_assignment):
            return
        target = node.children[0]
        name = identity(target, function)
        self.types[name] = target.plain_type
        if is_read or used:
            self.reads[name].append(Edit(node.start, node.end, "", "cut", function.file))
        if opcode in DOWNWARD and not any(inner.is_assignment for inner in target.walk()):
            self.reads[name].append(
                Edit(node.start, node.end, function.text(target), "cut first", function.file))
        if opcode == "=":
            self.store(function, name, node.children[1])

    def store(self, function: Function, name: Optional[str], value: Node) -> None:
        if value.end > value.start and value.is_integer:
            self.types.setdefault(name, value.plain_type)
            self.stores[name].append(Edit(value.start, value.end, "", "cut", function.file))

    def visit(self, function: Function, node: Node, used: bool) -> None:
        is_discarded = (node.fields.get("castKind") == "ToVoid"
                        and node.children[0].bare.kind == "DeclRefExpr")
        if (node.kind in FIXED or node.is_macro or is_discarded
                or node.fields.get("storageClass") == "static"):
            return
        self.note(function, node, used)
        if node.kind == "InitListExpr" and function.text(node) != "{0}":
            for field, value in zip(self.structs.get(node.plain_type, []), node.children):
                self.store(function, field.field, value)
        for child in node.children:
            self.visit(function, child, is_value_used(node, child))


def declared(library: Library) -> Iterator[tuple[str, str, Node, Optional[str]]]:
    """Each variable's file, owner, declaration and identity."""
    for file, name, record in library.records():
        for node in [] if DESCRIPTION.search(name) else record.children:
            if node.kind == "FieldDecl":
                yield file, name, node, node.field
    for function in library.functions:
        for node in function.node.walk():
            if node.kind in ("VarDecl", "ParmVarDecl"):
                yield function.file, function.name, node, f"{function.file} {node.fields['id']}"


def find_cuts(library: Library) -> list[Mutant]:
    uses = Uses(library)
    keys = Keys()
    mutants = []
    for file, owner, node, name in declared(library):
        edits = uses.reads[name] or (uses.stores[name] if node.kind == "FieldDecl" else [])
        type_name = uses.types.get(name, "")
        bits = BITS.get(type_name.removeprefix("unsigned ").removeprefix("signed "), 0)
        if not edits or not bits:
            continue
        shown = node.type_name.removeprefix("const ").split("[")[0].strip()
        key = keys.unique(f"{file} {owner}: {shown} {node.name}{'[]' * node.is_array}")
        variable = Variable(key, type_name, not type_name.startswith("unsigned"))
        mutants += [Mutant(file, library.line(file, node), CUT, variable.key_at(width), edits,
                           variable, width) for width in WIDTHS if width < bits]
    return mutants
