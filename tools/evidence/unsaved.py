"""Finds the fields that a state codec could leave out of both save and load. Zeros take the
field's place in the format."""

from typing import Iterator

from tools.evidence.library import Function, Library
from tools.evidence.mutant import UNSAVED, Edit, Keys, Mutant
from tools.evidence.syntax import Node

CODEC = "state_codec *"
# These take the value as their third argument, and return the loaded one.
BY_VALUE = {"ferry_state_number", "ferry_state_bits"}


def is_member(node: Node) -> bool:
    while node.kind == "ArraySubscriptExpr":
        node = node.children[0].bare
    return node.kind == "MemberExpr"


def by_address(library: Library, function: Function, call: Node) -> Iterator[tuple[Node, Edit]]:
    """The call gets a dummy. Not for a struct with pointers, where zeros would only crash."""
    for argument in call.children[2:]:
        node = argument.bare
        if node.fields.get("opcode") == "&" and node.kind == "UnaryOperator":
            field = node.children[0].bare
            inner = library.structs.get(field.plain_type, [])
            if not is_member(field) or any("*" in each.type_name for each in inner):
                continue
            dummy = f"&(__typeof__({function.text(field)})){{0}}"
        elif node.is_array and is_member(node) and not node.type_name.startswith("const "):
            field, dummy = node, f"(__typeof__({function.text(node)})){{0}}"
        elif node.referent.get("kind") == "VarDecl" and points_to_a_number(library, node):
            field, dummy = node, f"&(__typeof__(*{function.text(node)})){{0}}"
        else:
            continue
        yield field, Edit(argument.start, argument.end, dummy)


def points_to_a_number(library: Library, node: Node) -> bool:
    pointee = node.plain_type.removesuffix(" *")
    return (pointee != node.plain_type and pointee not in library.structs
            and f"struct {pointee}" not in library.structs and pointee not in ("void", "char"))


def by_value(function: Function, statement: Node) -> Iterator[tuple[Node, Edit]]:
    """The statement only moves a zero."""
    assigns = statement.fields.get("opcode") == "=" and is_member(statement.children[0].bare)
    for call in statement.walk() if assigns else [statement]:
        if call.callee in BY_VALUE:
            value = call.children[3]
            text = (function.source[call.start:value.start] + "0"
                    + function.source[value.end:call.end])
            yield (statement.children[0] if assigns else value,
                   Edit(statement.start, statement.end, text, "effect"))


def find_unsaved(library: Library) -> list[Mutant]:
    keys = Keys()
    mutants = []
    for function in library.functions:
        found: list[tuple[Node, Edit]] = []
        for node in function.body.walk():
            if node.kind == "CompoundStmt":
                found += [each for child in node.children for each in by_value(function, child)]
            elif node.callee and [arg.type_name for arg in node.children[1:2]] == [CODEC]:
                found += by_address(library, function, node)
        for field, edit in sorted(found, key=lambda each: each[1].start):
            key = keys.unique(f"{function.file} {function.name}: {function.quote(field)} unsaved")
            line = library.line(function.file, field)
            mutants.append(Mutant(function.file, line, UNSAVED, key, [edit]))
    return mutants
