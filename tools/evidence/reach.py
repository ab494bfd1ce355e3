"""The code that a host can reach through ferry/device.h alone."""

from collections import defaultdict

from tools.evidence.library import Library
from tools.evidence.mutant import Mutant

# The descriptions hold every function that the interface can call.
DESCRIPTION_TYPE = "ferry_device"


class Reach:
    """A function is in reach if a description names it, or a function or table in reach does."""

    def __init__(self, library: Library) -> None:
        mentions: dict[str, set[str]] = defaultdict(set)
        for top in library.declarations():
            mentions[top.name] |= {node.referent["name"] for node in top.walk() if node.referent}
        waiting = [top.name for top in library.declarations() if top.kind == "VarDecl"
                   and top.plain_type.removeprefix("struct ") == DESCRIPTION_TYPE]
        reached = set(waiting)
        while waiting:
            news = mentions[waiting.pop()] - reached
            reached |= news
            waiting += news
        self.functions = [function for function in library.functions if function.name in reached]

    def __contains__(self, mutant: Mutant) -> bool:
        return any(function.file == (edit.file or mutant.file)
                   and function.body.start <= edit.start < function.body.end
                   for edit in mutant.edits for function in self.functions)
