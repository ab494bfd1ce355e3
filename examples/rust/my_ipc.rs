//! An emulator's own DS IPC block, wrapped as a plugin for ferry. To test yours, point the
//! second half at your code. docs/other-languages.md says how to build it with cargo.
//!
//! ```text
//! rustc --edition 2021 --crate-type cdylib -O -C panic=abort examples/rust/my_ipc.rs -o mine.so
//! tools/ferry test --plugin ./mine.so
//! ```
#![deny(unsafe_op_in_unsafe_fn)]

// With cargo, ferry-device is a dependency: delete these three lines.
#[path = "../../plugin/rust/ferry_device.rs"]
mod ferry_device;

use ferry_device::{c_str, Device, Error, Output, Plugin, Setup, Time, INTERFACE_VERSION};
use std::{collections::VecDeque, ffi::c_void, mem, ptr};

// ---- The emulator's code. It has one bug, a common one, for ferry to find. ----

const SYNC: u32 = 0x0400_0180;
const CNT: u32 = 0x0400_0184;
const SEND: u32 = 0x0400_0188;
const RECV: u32 = 0x0410_0000;
const ERROR: u32 = 0x4000;
const ENABLE: u32 = 0x8000;

#[derive(Default)]
struct Cpu {
    sync: u32,
    cnt: u32,
    interrupt_flags: u32,
    last: u32,
    inbox: VecDeque<u32>,
}

impl Cpu {
    fn empty_and_full(&self) -> u32 {
        u32::from(self.inbox.is_empty()) | u32::from(self.inbox.len() == 16) << 1
    }

    fn irq_levels(&self, peer: &Cpu) -> u32 {
        u32::from(self.cnt & 0x4 != 0 && peer.inbox.is_empty()) << 17
            | u32::from(self.cnt & 0x400 != 0 && !self.inbox.is_empty()) << 18
    }

    fn receive(&mut self, peer: &mut Cpu) -> u32 {
        if self.cnt & ENABLE == 0 {
            return *self.inbox.front().unwrap_or(&self.last);
        }
        if let Some(word) = self.inbox.pop_front() {
            self.last = word;
            peer.interrupt_flags |= peer.irq_levels(self) & 1 << 17;
            word
        } else {
            self.cnt |= ERROR;
            0
        }
    }

    fn read(&self, peer: &Cpu, address: u32) -> u32 {
        match address {
            SYNC => self.sync | (peer.sync >> 8 & 0xF),
            CNT => self.cnt | peer.empty_and_full() | self.empty_and_full() << 8,
            _ => 0,
        }
    }

    fn write(&mut self, peer: &mut Cpu, address: u32, value: u32, lanes: u32) {
        let (own_before, peer_before) = (self.irq_levels(peer), peer.irq_levels(self));
        let bits = value & lanes;
        match address {
            SYNC => {
                self.sync = (self.sync & !lanes) | (bits & 0x4F00);
                if bits & 0x2000 != 0 && peer.sync & 0x4000 != 0 {
                    peer.interrupt_flags |= 1 << 16;
                }
            }
            CNT => {
                self.cnt = (self.cnt & !(lanes & 0x8404) & !(bits & ERROR)) | (bits & 0x8404);
                if bits & 0x8 != 0 {
                    peer.inbox.clear();
                    peer.last = 0;
                }
            }
            SEND if lanes & 1 != 0 && self.cnt & ENABLE != 0 => match peer.inbox.len() {
                16 => self.cnt |= ERROR,
                _ => peer.inbox.push_back(value),
            },
            _ => {}
        }
        self.interrupt_flags |= self.irq_levels(peer) & !own_before;
        peer.interrupt_flags |= peer.irq_levels(self) & !peer_before;
    }
}

// ---- The wrapper. Port 0 is the ARM9 and port 1 the ARM7. ----

type Ipc = [Cpu; 2];

unsafe fn own_and_peer<'a>(this: *mut c_void, port: u32) -> (&'a mut Cpu, &'a mut Cpu) {
    let [arm9, arm7] = unsafe { &mut *this.cast::<Ipc>() };
    match port {
        0 => (arm9, arm7),
        _ => (arm7, arm9),
    }
}

unsafe extern "C" fn init(this: *mut c_void, _: *const Setup) -> Error {
    unsafe { this.cast::<Ipc>().write(Ipc::default()) };
    ptr::null()
}

unsafe extern "C" fn finish(this: *mut c_void) {
    unsafe { this.cast::<Ipc>().drop_in_place() };
}

unsafe extern "C" fn read(this: *mut c_void, _: Time, port: u32, at: u32, width: u32) -> u32 {
    let (own, peer) = unsafe { own_and_peer(this, port) };
    match (at, width) {
        (RECV, 32) => own.receive(peer),
        _ => own.read(peer, at & !3) >> (at % 4 * 8),
    }
}

unsafe extern "C" fn write(this: *mut c_void, _: Time, port: u32, at: u32, width: u32, value: u32) {
    let (own, peer) = unsafe { own_and_peer(this, port) };
    let mask = u32::MAX >> (32 - width);
    let on_every_lane = (value & mask) * (u32::MAX / mask);
    own.write(peer, at & !3, on_every_lane, mask << (at % 4 * 8));
}

/// `output` indexes OUTPUTS. An interrupt output gives the requests since it was last got.
unsafe extern "C" fn get(this: *mut c_void, _: Time, output: u32, _: u32) -> u32 {
    let (own, _) = unsafe { own_and_peer(this, output) };
    mem::take(&mut own.interrupt_flags)
}

const fn output(name: &'static str) -> Output {
    Output {
        name: c_str(name),
        ..Output::EMPTY
    }
}

static OUTPUTS: [Output; 2] = [output("arm9.irq\0"), output("arm7.irq\0")];

static DEVICES: [&Device; 1] = [&Device {
    name: c_str("nds-ipc\0"),
    outputs: OUTPUTS.as_ptr(),
    output_count: OUTPUTS.len() as u32,
    size: mem::size_of::<Ipc>(),
    init: Some(init),
    finish: Some(finish),
    read: Some(read),
    write: Some(write),
    get: Some(get),
    ..Device::EMPTY
}];

static PLUGIN: Plugin = Plugin {
    interface_version: INTERFACE_VERSION,
    name: c_str("mine\0"),
    version: c_str("1\0"),
    devices: DEVICES.as_ptr().cast(),
    device_count: DEVICES.len() as u32,
};

ferry_device::export_plugin!(PLUGIN);
