"""Results as a ROM of any release might give them, in each of their forms (docs/roms.md)."""

import re
import struct
from pathlib import Path

# A real result without the cases that passed. It is never made again: every release must open it.
STORED = Path(__file__).with_name("stored-1.0.0.txt")

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
RUNNING, FINISHED, STOPPED = 1, 2, 3


def count_bits(number: int) -> str:
    return f"{number + 1:b}".zfill(2 * (number + 1).bit_length() - 1)


def with_code(text: str) -> str:
    """`text` with a code that fits its heading and its failing rules."""
    heading = re.findall(r"(?m)^suite .* (\w+)$", text)
    failing = sorted((int(number), ord(part or "a") - ord("a")) for number, part in re.findall(
        r"(?m)^rule \D+(\d+)([a-z]?) (?:broken|unsettled)", text))
    bits = f"{1:05b}{0:05b}{int(heading[0], 16):010b}" + count_bits(len(failing))
    for (before, _), (number, part) in zip([(0, 0), *failing], failing):
        bits += count_bits(number - before) + count_bits(part) + "10"
    bits += "0" * (-len(bits) % 5)
    check = 0x7FFF
    for bit in bits:
        check = (check << 1 & 0x7FFF) ^ (0x4599 if (check >> 14 ^ int(bit)) & 1 else 0)
    bits += f"{check:015b}"
    code = "".join(ALPHABET[int(bits[at:at + 5], 2)] for at in range(0, len(bits), 5))
    return re.sub(r"(?m)^code .*\n", "", text) + f"code {code}\n"


def block(text: str, order: str = "<", state: int = FINISHED, version: int = 2, line: int = 0,
          past: str = "") -> bytes:
    passed = len(re.findall(r"(?m)^case \S+ pass", text))
    failed = len(re.findall(r"(?m)^case \S+ (?:fail|blocked)", text))
    header = struct.pack(order + "12I", version, state, line, passed, failed, *[0] * 6, len(text))
    return b"ferry-rom-result" + header + (text + past).encode() + b"\0"


def log(text: str, version: int = 2, end: str = "end\n") -> str:
    """With the colours, the stamps and the other chatter of an emulator."""
    announced = re.sub(r"(?m)^case (\S+)", r"running \1\n\g<0>", text)
    return "{boot} " + "x" * 5000 + "\n" + "".join(
        f"\x1b[92m00:01 N[OSREPORT]: ferry-rom: {line}\x1b[0m\r\nvideo: a frame\n"
        for line in f"version {version}\n{announced}{end}".splitlines())
