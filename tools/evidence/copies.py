"""Finds the struct members that memcpy, memmove and memset are pointed into. ASan does not see a
copy run from one member into the next, so the planted code notes their bounds."""

from typing import Optional

from tools.evidence.library import Function
from tools.evidence.mutant import Edit
from tools.evidence.syntax import Node

# How many of each one's first arguments are pointers.
COPIES = {prefix + name: pointers for prefix in ("", "__builtin_")
          for name, pointers in (("memcpy", 2), ("memmove", 2), ("memset", 1))}


def object_pointed_into(pointer: Node) -> Optional[Node]:
    """If the expression names it: `array`, `array + n`, `&array[n]` or `&object`."""
    node = pointer.bare
    if node.is_array:
        return node
    if node.kind == "UnaryOperator" and node.fields["opcode"] == "&":
        node = node.children[0].bare
        if node.kind != "ArraySubscriptExpr":
            return node
    elif node.kind != "CStyleCastExpr" and node.fields.get("opcode") not in ("+", "-"):
        return None
    inner = [child for child in node.children if "*" in child.plain_type]
    return object_pointed_into(inner[0]) if len(inner) == 1 else None


def bounds_in(function: Function, statement: Node) -> list[Edit]:
    edits = []
    for call in statement.walk():
        for pointer in call.children[1:1 + COPIES.get(call.callee, 0)]:
            whole = object_pointed_into(pointer)
            if whole and whole.kind in ("MemberExpr", "ArraySubscriptExpr"):
                edits.append(Edit(pointer.start, pointer.end, function.text(whole), "bounds"))
    return edits
