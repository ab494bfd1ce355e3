"""Runs dolphin-emu-nogui with no display, sound or network, in a throwaway user folder."""

import os
import shutil
import subprocess
import threading
from pathlib import Path
from tempfile import TemporaryDirectory

from fuzz.rom.headless.results import RunError, log_report

SETTINGS = """[Analytics]
Enabled = False
PermissionAsked = True
[AutoUpdate]
UpdateTrack =
[General]
UseDiscordPresence = False
[Interface]
UsePanicHandlers = False
[DSP]
Backend = No Audio Output
[Core]
CPUCore = {core}
CPUThread = False
EmulationSpeed = 0
SlotA = 255
SlotB = 255
SerialPort1 = 255
"""
LOGGING = """[Options]
Verbosity = 3
WriteToConsole = True
[Logs]
OSREPORT = True
"""


def find_program() -> str:
    """DOLPHIN names a build of your own."""
    name = os.environ.get("DOLPHIN")
    program = shutil.which(name or "dolphin-emu-nogui",
                           path=f"{os.environ.get('PATH', '')}:/usr/games")
    if not program:
        raise RunError(f"DOLPHIN is {name}, which is not a program" if name else
                       "Dolphin is missing: install the package dolphin-emu")
    return os.path.abspath(program)


def run(rom: Path, jit: bool = False, seconds: float = 300) -> str:
    """Gives the report. `jit` is the x86-64 one."""
    program = find_program()
    with TemporaryDirectory(prefix="ferry-") as folder:
        config = Path(folder, "Config")
        config.mkdir()
        (config / "Dolphin.ini").write_text(SETTINGS.format(core=int(jit)))
        (config / "Logger.ini").write_text(LOGGING)
        copy = shutil.copyfile(rom, Path(folder, "rom.dol"))  # Dolphin goes by the suffix
        with subprocess.Popen([program, "-p", "headless", "-v", "Null", "-u", folder, "-e", copy],
                              cwd=folder, env={"HOME": folder}, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              errors="replace") as dolphin:
            # It never ends by itself.
            watchdog = threading.Timer(seconds, dolphin.kill)
            watchdog.start()
            try:
                return log_report(dolphin.stdout or [])
            finally:
                watchdog.cancel()
                dolphin.kill()
