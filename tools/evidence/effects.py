"""What a statement reads and writes, through the functions that it calls. Places are told apart
only by the variable or the field that they are, so the answer errs towards too much."""

from dataclasses import dataclass, field

from tools.evidence.copies import COPIES, object_pointed_into
from tools.evidence.library import Function, Library
from tools.evidence.syntax import Node

UNKNOWN = "*"  # whatever a pointer may lead to
LOCAL = "local "
PURE = {"__builtin_expect"}


@dataclass
class Effects:
    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)

    def disturbs(self, other: "Effects", private: set[str]) -> bool:
        """No pointer leads to the `private` places."""
        return bool(UNKNOWN in self.writes or self.writes & (other.reads | other.writes)
                    or UNKNOWN in other.reads and self.writes - private)


def locals_of(function: Function) -> set[str]:
    return {LOCAL + node.name for node in function.node.walk()
            if node.kind in ("VarDecl", "ParmVarDecl")
            and node.fields.get("storageClass") != "static"}


def private_places(function: Function) -> set[str]:
    """The locals whose address is never taken."""
    exposed = {LOCAL + node.children[0].bare.referent.get("name", "")
               for node in function.body.walk()
               if node.kind == "UnaryOperator" and node.fields["opcode"] == "&"
               or node.fields.get("castKind") == "ArrayToPointerDecay"}
    return locals_of(function) - exposed


class Analysis:
    def __init__(self, library: Library) -> None:
        self.structs = library.structs
        self.functions = library.functions
        self.calls: dict[tuple[str, str], Effects] = {}

    def within(self, node: Node) -> set[str]:
        """The fields of a struct, or of an array of them, at any depth."""
        name = node.plain_type.split("[")[0].strip()
        fields = self.structs.get(name, self.structs.get(f"struct {name}"))
        if fields is None:
            return {UNKNOWN} if name.startswith("struct ") and "*" not in name else set()
        return {place for each in fields for place in {str(each.field)} | self.within(each)}

    def places(self, node: Node, own: set[str]) -> set[str]:
        """Those that an lvalue covers. `own` has the function's locals."""
        node = node.bare
        if node.kind == "ArraySubscriptExpr" and node.children[0].bare.is_array:
            return self.places(node.children[0], own)
        if node.kind == "DeclRefExpr":
            name = node.referent["name"]
            return {LOCAL + name if LOCAL + name in own else name} | self.within(node)
        if node.field:
            return {node.field} | self.within(node)
        if node.kind == "CompoundLiteralExpr":
            return set()
        return self.within(node) or {UNKNOWN}

    def of_call(self, caller: Function, call: Node, own: set[str]) -> Effects:
        if call.callee in PURE:
            return Effects()
        if call.callee in COPIES:
            objects = map(object_pointed_into, call.children[1:1 + COPIES[call.callee]])
            to, *others = (self.places(each, own) if each else {UNKNOWN} for each in objects)
            return Effects(set().union(*others), to)
        named = [function for function in self.functions if function.name == call.callee]
        named = [function for function in named if function.file == caller.file] or named
        if len(named) != 1:
            return Effects(writes={UNKNOWN})
        key = named[0].file, named[0].name
        if key not in self.calls:
            self.calls[key] = Effects(writes={UNKNOWN})  # what a recursive call gets
            inner, gone = self.of(named[0], named[0].body), locals_of(named[0])
            self.calls[key] = Effects(inner.reads - gone, inner.writes - gone)
        return self.calls[key]

    def of(self, function: Function, statement: Node) -> Effects:
        own = locals_of(function)
        effects = Effects()
        for node in statement.walk():
            if node.fields.get("castKind") == "LValueToRValue":
                effects.reads |= self.places(node.children[0], own)
            elif node.is_assignment:
                effects.writes |= self.places(node.children[0], own)
            elif node.kind == "CallExpr":
                called = self.of_call(function, node, own)
                effects.reads |= called.reads
                effects.writes |= called.writes
        return effects
