"""What the runners of a QL's ROM share: where its result block is."""

from typing import Optional

from fuzz.rom.headless.results import Block, find_block

RAM_SIZE = 0x20000
RESULTS_OFFSET = 0x1C000


def block_in(ram: bytes) -> Optional[Block]:
    return find_block(ram[RESULTS_OFFSET:], big_endian=True)
