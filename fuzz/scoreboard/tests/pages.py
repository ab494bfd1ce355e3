"""A scoreboard, as Python's HTML parser reads it."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Iterator, Optional, Union


@dataclass
class Element:
    tag: str
    attributes: dict[str, Optional[str]]
    children: list[Union["Element", str]] = field(default_factory=list)

    def all(self, tag: str = "", kind: str = "") -> Iterator["Element"]:
        """The elements within it that have this tag and this class, where those are given."""
        for child in self.children:
            if isinstance(child, Element):
                kinds = (child.attributes.get("class") or "").split()
                if tag in ("", child.tag) and kind in ("", *kinds):
                    yield child
                yield from child.all(tag, kind)

    def with_id(self, name: str) -> "Element":
        found, = (element for element in self.all() if element.attributes.get("id") == name)
        return found

    @property
    def text(self) -> str:
        return "".join(child if isinstance(child, str) else child.text for child in self.children)


class Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Optional[str]]]) -> None:
        element = Element(tag, dict(attrs))
        self.open[-1].children.append(element)
        if tag not in ("meta", "input"):
            self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if self.open.pop().tag != tag:
            raise ValueError(f"</{tag}> closes another element, at {self.getpos()}")

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)


def parse(html: str) -> Element:
    parser = Parser()
    parser.feed(html)
    root, = parser.open
    return root


def grid(section: Element) -> dict[str, list[str]]:
    """For each rule, in order, the verdict that each column's words give."""
    return {next(row.all("b")).text: [cell.text.split()[1] for cell in row.all("td")]
            for row in section.all("tr") if row.attributes.get("class") in ("agrees", "differs")}
