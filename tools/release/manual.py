"""Prints the man page of the program named: ferry.1.in, filled in from the program's own help."""

import re
import subprocess
import sys
from pathlib import Path


def ask(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def escape(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def describe(help_text: str) -> list[str]:
    usage, *rest = help_text.splitlines()
    lines = [".SS " + escape(usage.removeprefix("usage: ").strip())]
    for line in rest:
        option = re.fullmatch(r"  ((?:-\w, )?--[\w-]+)( [A-Z]\S*)? +(.*)", line)
        if option and option[1] != "-h, --help":
            lines += [".TP", f"\\fB{escape(option[1])}\\fI{option[2] or ''}\\fR", escape(option[3])]
        elif line and not option:
            lines.append(escape(line))
    return lines


def manual(ferry: str) -> str:
    names = re.findall(r"^  ([a-z]+) ", ask(ferry, "--help"), re.MULTILINE)
    commands = [line for name in names for line in describe(ask(ferry, name, "--help"))]
    page = Path(__file__).with_name("ferry.1.in").read_text()
    return (page.replace("@RELEASE@", ask(ferry, "--version").strip())
            .replace("@COMMANDS@", "\n".join(commands)))


if __name__ == "__main__":
    sys.stdout.write(manual(sys.argv[1]))
