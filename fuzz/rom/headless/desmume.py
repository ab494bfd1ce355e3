"""A libretro frontend just large enough for DeSmuME. The core has no networking.

The core keeps global state and may crash, so each run has a process of its own."""

import ctypes
import mmap
import multiprocessing
import os
import struct
import zlib
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from ctypes import CFUNCTYPE, POINTER, c_bool, c_char_p, c_int16, c_size_t, c_uint, c_void_p
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Callable, Iterator, Optional, Sequence

from fuzz.rom.headless.results import (BLOCK_ROOM, FRAMES_BETWEEN_LOOKS, FRAMES_TO_DRAW_A_PAGE,
                                       MAGIC, PATIENCE_IN_FRAMES, Block, RunError, find_block,
                                       watch)

SETTINGS = {b"desmume_cpu_mode": b"interpreter", b"desmume_num_cores": b"1"}
GET_SYSTEM_DIRECTORY, SET_PIXEL_FORMAT, GET_VARIABLE, GET_SAVE_DIRECTORY = 9, 10, 15, 31
RGB565 = 2
# A state holds the save too, so it can outgrow the size that the core gives for it.
STATE_ROOM = 64 << 20
JOYPAD = 1
BUTTONS = {"b": 0, "up": 4, "down": 5, "left": 6, "right": 7, "a": 8}
FRAMES_OF_A_PRESS = 4


class GameInfo(ctypes.Structure):
    _fields_ = [("path", c_char_p), ("data", c_char_p), ("size", c_size_t), ("meta", c_char_p)]


class Frontend:
    def __init__(self, library: Path, rom: Path) -> None:
        self.folder = os.fsencode(rom.parent)
        self.rows: list[bytes] = []
        self.held: Optional[int] = None
        self.core = ctypes.CDLL(str(library))
        self.core.retro_load_game.restype = c_bool
        self.core.retro_serialize.restype = c_bool
        self.state = mmap.mmap(-1, STATE_ROOM, mmap.MAP_PRIVATE)
        self.callbacks = {
            "environment": CFUNCTYPE(c_bool, c_uint, c_void_p)(self.answer),
            "video_refresh": CFUNCTYPE(None, c_void_p, c_uint, c_uint, c_size_t)(self.keep_frame),
            "audio_sample": CFUNCTYPE(None, c_int16, c_int16)(lambda *_: None),
            "audio_sample_batch": CFUNCTYPE(c_size_t, c_void_p, c_size_t)(lambda _, count: count),
            "input_poll": CFUNCTYPE(None)(lambda: None),
            "input_state": CFUNCTYPE(c_int16, c_uint, c_uint, c_uint, c_uint)(self.is_held),
        }
        for name, callback in self.callbacks.items():
            getattr(self.core, f"retro_set_{name}")(callback)
        self.core.retro_init()
        image = rom.read_bytes()
        if not self.core.retro_load_game(ctypes.byref(GameInfo(bytes(rom), image, len(image)))):
            raise RunError("DeSmuME does not take this file for a DS ROM")

    def answer(self, question: int, data: int) -> bool:
        strings = ctypes.cast(data, POINTER(c_char_p))
        if question in (GET_SYSTEM_DIRECTORY, GET_SAVE_DIRECTORY):
            strings[0] = self.folder
            return True
        if question == GET_VARIABLE and strings[0] in SETTINGS:
            strings[1] = SETTINGS[strings[0]]
            return True
        return question == SET_PIXEL_FORMAT and c_uint.from_address(data).value == RGB565

    def keep_frame(self, data: Optional[int], width: int, height: int, pitch: int) -> None:
        if data:
            self.rows = [ctypes.string_at(data + y * pitch, 2 * width) for y in range(height)]

    def is_held(self, port: int, device: int, index: int, button: int) -> bool:
        return (port, device, index, button) == (0, JOYPAD, 0, self.held)

    def run_frames(self, count: int, key: Optional[str] = None) -> list[bytes]:
        """Gives the last one's rows, in RGB565."""
        self.held = BUTTONS[key] if key else None
        for _ in range(count):
            self.core.retro_run()
        return self.rows

    def block(self) -> Optional[Block]:
        """The core does not expose main RAM, but its saved state holds it uncompressed."""
        start = ctypes.byref(ctypes.c_char.from_buffer(self.state))
        if not self.core.retro_serialize(start, c_size_t(STATE_ROOM)):
            raise RunError("DeSmuME's state is too large to look at")
        found = self.state.find(MAGIC, 0)
        return find_block(self.state[found:found + BLOCK_ROOM]) if found >= 0 else None


def png(rows: list[bytes]) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    pixels = bytearray()
    for row in rows:
        pixels.append(0)
        for (rgb,) in struct.iter_unpack("<H", row):
            pixels += bytes([rgb >> 8 & 0xF8, rgb >> 3 & 0xFC, rgb << 3 & 0xF8])
    header = struct.pack(">IIBBBBB", len(rows[0]) // 2, len(rows), 8, 2, 0, 0, 0)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) +
            chunk(b"IDAT" + zlib.compress(pixels)) + chunk(b"IEND"))


# The core's process has one.
frontends: list[Frontend] = []


def start_frontend(library: Path, rom: Path) -> None:
    os.chdir(rom.parent)
    os.environ.update(HOME=str(rom.parent), XDG_CONFIG_HOME=str(rom.parent))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    frontends.append(Frontend(library, rom))


def run_frontend(count: int, key: Optional[str]) -> list[bytes]:
    return frontends[0].run_frames(count, key)


def next_block() -> Optional[Block]:
    frontends[0].run_frames(FRAMES_BETWEEN_LOOKS)
    return frontends[0].block()


class Console:
    """A running DS. Its methods that give a picture give rows of RGB565."""

    def __init__(self, pool: ProcessPoolExecutor) -> None:
        self.pool = pool
        self.last_block: Optional[Block] = None

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return self.pool.submit(function, *arguments).result()
        except BrokenProcessPool:
            case = self.last_block.running_case if self.last_block else ""
            raise RunError("DeSmuME crashed" + (case and f", in or soon after {case}")) from None

    def looks(self) -> Iterator[Optional[Block]]:
        while True:
            self.last_block = self.call(next_block)
            yield self.last_block

    def finish(self, patience: int = PATIENCE_IN_FRAMES) -> Optional[Block]:
        return watch(self.looks(), patience)[0]

    def run_frames(self, count: int, key: Optional[str] = None) -> list[bytes]:
        return list(self.call(run_frontend, count, key))

    def press(self, key: str) -> list[bytes]:
        self.run_frames(FRAMES_OF_A_PRESS, key)
        return self.run_frames(FRAMES_TO_DRAW_A_PAGE)


@contextmanager
def booted(rom: Path) -> Iterator[Console]:
    library = next(Path("/usr/lib").glob("*/libretro/desmume_libretro.so"), None)
    if not library:
        raise RunError("DeSmuME is missing: install the package libretro-desmume")
    with TemporaryDirectory(prefix="ferry-") as folder, \
            ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        copy = Path(folder, "rom.nds")  # the core writes a save beside it
        copy.write_bytes(rom.read_bytes())
        console = Console(pool)
        console.call(start_frontend, library, copy)
        yield console


def run(rom: Path, patience: int = PATIENCE_IN_FRAMES,
        keys: Sequence[str] = ()) -> tuple[Optional[Block], bytes]:
    """Gives the result block, and both screens as a PNG after the keys."""
    with booted(rom) as console:
        block = console.finish(patience)
        rows = console.run_frames(2)  # so that the picture is whole
        for key in keys:
            rows = console.press(key)
        return block, png(rows)
