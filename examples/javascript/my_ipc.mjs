// An emulator's own DS IPC block. It has one bug, a common one, for the vectors to find.
const SYNC = 0x04000180;
const CNT = 0x04000184;
const SEND = 0x04000188;
const RECV = 0x04100000;
const ENABLE = 0x8000;
const ERROR = 0x4000;

const newCpu = () => ({sync: 0, cnt: 0, requests: 0, last: 0, inbox: []});

function irqLevels(own, peer) {
    return (own.cnt & 0x4 && peer.inbox.length === 0 ? 1 << 17 : 0) |
           (own.cnt & 0x400 && own.inbox.length !== 0 ? 1 << 18 : 0);
}

function queueStatus(queue) {
    return (queue.length === 0 ? 1 : 0) | (queue.length === 16 ? 2 : 0);
}

function send(own, peer, word) {
    if (peer.inbox.length === 16) {
        own.cnt |= ERROR;
        peer.inbox.shift();
    }
    peer.inbox.push(word);
}

function receive(own) {
    if (!(own.cnt & ENABLE)) return own.inbox[0] ?? own.last;
    if (own.inbox.length === 0) own.cnt |= ERROR;
    own.last = own.inbox.shift() ?? own.last;
    return own.last;
}

function writeWord(own, peer, address, word, lanes) {
    const bits = word & lanes;
    if (address === SYNC) {
        own.sync = (own.sync & ~lanes) | (bits & 0x4F00);
        if (bits & 0x2000 && peer.sync & 0x4000) peer.requests |= 1 << 16;
    } else if (address === CNT) {
        own.cnt = (own.cnt & ~(lanes & 0x8404) & ~(bits & ERROR)) | (bits & 0x8404);
        if (bits & 0x8) Object.assign(peer, {inbox: [], last: 0});
    } else if (address === SEND && lanes & 1 && own.cnt & ENABLE) {
        send(own, peer, word);
    }
}

export class MyIpc {
    static has = ["output arm9.irq", "output arm7.irq", "reset", "saving"];

    cpus = [newCpu(), newCpu()]; // the ARM9, then the ARM7

    // Makes an access, and requests each interrupt whose condition it turns true.
    access(port, act) {
        const [own, peer] = [this.cpus[port], this.cpus[1 - port]];
        const [ownBefore, peerBefore] = [irqLevels(own, peer), irqLevels(peer, own)];
        const value = act(own, peer);
        own.requests |= irqLevels(own, peer) & ~ownBefore;
        peer.requests |= irqLevels(peer, own) & ~peerBefore;
        return value;
    }

    read(now, port, address, width) {
        if (address === RECV && width === 32) return this.access(port, receive);
        const [own, peer] = [this.cpus[port], this.cpus[1 - port]];
        const shift = address % 4 * 8;
        switch (address & ~3) {
        case SYNC: return (own.sync | (peer.sync >> 8 & 0xF)) >> shift;
        case CNT: return (own.cnt | queueStatus(peer.inbox) | queueStatus(own.inbox) << 8) >> shift;
        default: return 0;
        }
    }

    write(now, port, address, width, value) {
        const mask = 2 ** width - 1;
        const onEveryLane = value * (0xFFFFFFFF / mask);
        const lanes = mask << (address % 4 * 8);
        this.access(port, (own, peer) => writeWord(own, peer, address & ~3, onEveryLane, lanes));
    }

    get(now, output) {
        const cpu = this.cpus[output === "arm9.irq" ? 0 : 1];
        const requests = cpu.requests;
        cpu.requests = 0;
        return requests;
    }

    reset() {
        this.cpus = [newCpu(), newCpu()];
    }

    save() {
        return JSON.stringify(this.cpus);
    }

    load(state) {
        this.cpus = JSON.parse(state);
    }
}
