"""The binary interface of a plugin library: ferry_plugin_entry and every type that it leads to."""

import re
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from tools.portability.building import ToolError, output_of
from tools.testing.project import ROOT

DUMP = ROOT / "plugin/compat/device.abi"
MAY_GROW = ("ferry_plugin", "ferry_device")

ENTRY = b"""#include "ferry/device.h"
const ferry_plugin *ferry_plugin_entry(void) { return 0; }
"""
# The same dump on any machine.
COMPILE = ["clang", "--target=x86_64-linux-gnu", "-ffreestanding", "-nostdlib", "-fuse-ld=lld",
           "-shared", "-fPIC", "-gdwarf-4", "-x", "c", "-"]
ABIDW = ["abidw", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs", "--short-locs"]


def dump(include: Path) -> str:
    """abidw's XML, with the interface version in a comment after its first line."""
    header = (include / "ferry/device.h").read_text()
    version = re.findall(r"#define FERRY_INTERFACE_VERSION (\d+)", header)[0]
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "entry.so")
        output_of(*COMPILE, f"-I{include}", "-o", library, given=ENTRY)
        xml = output_of(*ABIDW, library).decode()
    return xml.replace("\n", f"\n  <!-- interface version {version} -->\n", 1)


def version_of(xml: str) -> int:
    return int(re.findall(r"interface version (\d+)", xml)[0])


def cut_appended(old: ElementTree.Element, new: ElementTree.Element) -> list[str]:
    """Takes appended fields off `new`, and names them.

    abidiff's own suppression for these would also hide other changes within the same struct.
    """
    appended = []
    for name in MAY_GROW:
        query = f".//class-decl[@name='{name}'][data-member]"
        for before, after in zip(old.findall(query), new.findall(query)):
            for member in after.findall("data-member")[len(before.findall("data-member")):]:
                appended.append(f"{name}.{member[0].get('name')}")
                after.remove(member)
                after.set("size-in-bits", before.attrib["size-in-bits"])
    return appended


def breaks(old: str, new: str) -> list[str]:
    new_tree = ElementTree.fromstring(new)
    appended = cut_appended(ElementTree.fromstring(old), new_tree)
    problems = []
    if appended and version_of(new) <= version_of(old):
        problems.append(f"FERRY_INTERFACE_VERSION must rise, to tell of {', '.join(appended)}")
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "old.abi"), Path(folder, "new.abi")
        paths[0].write_text(old)
        ElementTree.ElementTree(new_tree).write(paths[1])
        try:
            output_of("abidiff", *paths)
        except ToolError as report:
            problems.append(str(report))
    return problems
