"""An emulator's own DS IPC block, as a program for ferry to drive. To test yours, replace the
first half with an import, and point the second half at your code.

    tools/ferry test --exec "python3 examples/python/my_ipc.py"
"""

import sys

# ---- The emulator's code. It has one bug, a common one, for ferry to find. ----

SYNC, CONTROL, SEND, RECEIVE = 0x04000180, 0x04000184, 0x04000188, 0x04100000
ENABLED, ERROR = 0x8000, 0x4000


class Cpu:
    def __init__(self) -> None:
        self.sync = self.control = self.interrupt_flags = self.last = 0
        self.inbox: list[int] = []


def irq_levels(own: Cpu, peer: Cpu) -> int:
    return ((1 << 17 if own.control & 0x4 and not peer.inbox else 0)
            | (1 << 18 if own.control & 0x400 and own.inbox else 0))


def receive(own: Cpu, peer: Cpu) -> int:
    if not own.control & ENABLED:
        return own.inbox[0] if own.inbox else own.last
    if not own.inbox:
        own.control |= ERROR
        return 0
    own.last = own.inbox.pop(0)
    peer.interrupt_flags |= irq_levels(peer, own) & 1 << 17
    return own.last


def io_read(own: Cpu, peer: Cpu, address: int) -> int:
    if address == SYNC:
        return own.sync | peer.sync >> 8 & 0xF
    if address == CONTROL:
        sent, waiting = len(peer.inbox), len(own.inbox)
        return (own.control | (sent == 0) | (sent == 16) << 1
                | (waiting == 0) << 8 | (waiting == 16) << 9)
    return 0


def io_write(own: Cpu, peer: Cpu, address: int, value: int, lanes: int) -> None:
    own_before, peer_before = irq_levels(own, peer), irq_levels(peer, own)
    bits = value & lanes
    if address == SYNC:
        own.sync = own.sync & ~lanes | bits & 0x4F00
        if bits & 0x2000 and peer.sync & 0x4000:
            peer.interrupt_flags |= 1 << 16
    elif address == CONTROL:
        own.control = own.control & ~(lanes & 0x8404) & ~(bits & ERROR) | bits & 0x8404
        if bits & 0x8:
            peer.inbox.clear()
            peer.last = 0
    elif address == SEND and lanes & 1 and own.control & ENABLED:
        if len(peer.inbox) == 16:
            own.control |= ERROR
        else:
            peer.inbox.append(value)
    own.interrupt_flags |= irq_levels(own, peer) & ~own_before
    peer.interrupt_flags |= irq_levels(peer, own) & ~peer_before


# ---- The client. Port 0 is the ARM9 and port 1 the ARM7. ----

cpus: list[Cpu] = []


def answer(call: str) -> str:
    verb, *words = call.split()
    if verb == "init":
        cpus[:] = Cpu(), Cpu()
    elif verb == "read":
        _, port, address, width = map(int, words)
        if address == RECEIVE and width == 32:
            return str(receive(cpus[port], cpus[1 - port]))
        word = io_read(cpus[port], cpus[1 - port], address & ~3)
        return str(word >> address % 4 * 8 & (1 << width) - 1)
    elif verb == "write":
        _, port, address, width, value = map(int, words)
        mask = (1 << width) - 1
        on_every_lane = value * (0xFFFFFFFF // mask)
        io_write(cpus[port], cpus[1 - port], address & ~3, on_every_lane, mask << address % 4 * 8)
    elif verb == "get":  # an interrupt output gives the requests since it was last got
        cpu = cpus[words[1] == "arm7.irq"]
        requested, cpu.interrupt_flags = cpu.interrupt_flags, 0
        return str(requested)
    return "ok"


if __name__ == "__main__":
    print("ferry 1; device nds-ipc; outputs arm9.irq arm7.irq", flush=True)
    for line in sys.stdin:
        print(";".join(map(answer, line.split(";"))), flush=True)
