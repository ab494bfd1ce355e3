//! `ferry/device.h` for Rust 1.63 and later. That header is the manual: the fields here have its
//! names and meanings.
//!
//! Depend on this folder from a `cdylib` crate, fill in a [`Device`] and a [`Plugin`], and give
//! that to [`export_plugin!`]. Build with `panic=abort`, since a panic must not unwind into ferry.
//! `examples/rust/my_ipc.rs` shows it all.
//!
//! This file also stands alone, as a module named `ferry_device`. In edition 2024 the macro then
//! does not build, so write out its two functions, with `#[unsafe(no_mangle)]`.
#![allow(dead_code)] // no wrapper uses everything

use std::mem::{size_of, MaybeUninit};
use std::os::raw::{c_char, c_void};
use std::ptr::{addr_of, null};

pub const INTERFACE_VERSION: u32 = 1;

/// Null for success; otherwise text that names the cause and lives as long as the program.
pub type Error = *const c_char;

/// A count of the device's cycles.
pub type Time = u64;
pub const NEVER: Time = u64::MAX;

pub const REGISTER_READ_ACTS: u32 = 1 << 0;
pub const REGISTER_NO_READ: u32 = 1 << 1;
pub const REGISTER_NO_WRITE: u32 = 1 << 2;

pub const OPTION_CHOICE: u32 = 0;
pub const OPTION_NUMBER: u32 = 1;
pub const OPTION_DATA: u32 = 2;

pub const OUTPUT_LEVEL: u32 = 0;
pub const OUTPUT_PULSES: u32 = 1;
pub const OUTPUT_SOUND: u32 = 2;
pub const OUTPUT_MEMORY: u32 = 3;

/// `c_str("name\0")` is C text. Without the `\0` it panics, which in a static stops the build.
pub const fn c_str(text: &'static str) -> *const c_char {
    assert!(matches!(text.as_bytes(), [.., 0]), "C text must end in \\0");
    text.as_ptr().cast()
}

/// Exports a `static` [`Plugin`] to ferry, with the [`layout`] of these structs.
#[doc(hidden)]
#[macro_export]
macro_rules! ferry_export_plugin {
    ($plugin:path) => {
        #[no_mangle]
        extern "C" fn ferry_plugin_entry() -> *const ferry_device::Plugin {
            &$plugin
        }

        #[no_mangle]
        extern "C" fn ferry_plugin_layout() -> *const std::os::raw::c_char {
            ferry_device::layout()
        }
    };
}
// The second name makes the macro's path the same whether this file is a crate or a module.
#[doc(inline)]
#[allow(unused_imports)]
pub use ferry_export_plugin as export_plugin;

/// Declares `#[repr(C)]` structs, and writes `layout` from the same list of fields.
macro_rules! c_structs {
    ($(
        $(#[doc = $doc:literal])*
        #[doc(alias = $c_name:literal)]
        pub struct $name:ident { $(pub $field:ident: $type:ty,)* }
    )*) => {
        $(
            $(#[doc = $doc])*
            #[doc(alias = $c_name)]
            #[repr(C)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        /// The result for `ferry_plugin_layout`: where this compiler has put each field.
        pub fn layout() -> *const c_char {
            let mut lines = vec![format!("version {INTERFACE_VERSION}")];
            $(
                lines.push(format!("{} size {}", $c_name, size_of::<$name>()));
                let whole = MaybeUninit::<$name>::uninit();
                $(
                    // SAFETY: this takes an address within `whole`, and reads nothing.
                    let field = unsafe { addr_of!((*whole.as_ptr()).$field) };
                    let offset = field as usize - whole.as_ptr() as usize;
                    let (name, size) = (stringify!($field), size_of::<$type>());
                    lines.push(format!("{}.{name} offset {offset} size {size}", $c_name));
                )*
            )*
            Box::leak((lines.join("\n") + "\0").into_boxed_str()).as_ptr().cast()
        }
    };
}

c_structs! {
    #[doc(alias = "ferry_register")]
    pub struct Register {
        pub name: *const c_char,
        pub address: u32,
        pub size: u32,
        pub width: u32,
        pub flags: u32,
        pub shared_bits: u32,
        pub when: *const c_char,
    }

    /// `ferry_option`, named so as not to hide Rust's `Option`.
    #[doc(alias = "ferry_option")]
    pub struct DeviceOption {
        pub name: *const c_char,
        pub help: *const c_char,
        pub kind: u32,
        pub choices: *const *const c_char,
        pub choice_count: u32,
        pub max: u32,
    }

    #[doc(alias = "ferry_setting")]
    pub struct Setting {
        pub number: u32,
        pub data: *const u8,
        pub size: usize,
    }

    #[doc(alias = "ferry_argument")]
    pub struct Argument {
        pub name: *const c_char,
        pub min: u32,
        pub max: u32,
    }

    #[doc(alias = "ferry_input")]
    pub struct Input {
        pub name: *const c_char,
        pub help: *const c_char,
        pub arguments: *const Argument,
        pub argument_count: u32,
        pub max_values: u32,
    }

    #[doc(alias = "ferry_output")]
    pub struct Output {
        pub name: *const c_char,
        pub help: *const c_char,
        pub kind: u32,
        pub bits: u32,
    }

    #[doc(alias = "ferry_link")]
    pub struct Link {
        pub write_register: *const c_char,
        pub status_register: *const c_char,
        pub zero: u8,
        pub one: u8,
        pub busy_bit: u8,
        pub data_bit: u8,
    }

    #[doc(alias = "ferry_setup")]
    pub struct Setup {
        pub settings: *const Setting,
        pub memory: *mut u8,
        pub memory_size: usize,
    }

    /// End yours with `..Device::EMPTY`, so that it still builds when later versions append fields.
    ///
    /// `this` points to `size` zeroed bytes, aligned as malloc aligns them. They are not yet a Rust
    /// value: `init` should write one there, and `finish` drop it.
    #[doc(alias = "ferry_device")]
    pub struct Device {
        pub name: *const c_char,
        pub help: *const c_char,
        pub clock_cycles: u32,
        pub clock_seconds: u32,
        pub big_endian: bool,

        pub ports: *const *const c_char,
        pub port_count: u32,
        pub registers: *const Register,
        pub register_count: u32,
        pub options: *const DeviceOption,
        pub option_count: u32,
        pub inputs: *const Input,
        pub input_count: u32,
        pub outputs: *const Output,
        pub output_count: u32,
        pub link: *const Link,

        pub memory_size: Option<unsafe extern "C" fn(settings: *const Setting) -> usize>,
        pub memory_blank: u8,
        pub size: usize,

        pub init: Option<unsafe extern "C" fn(this: *mut c_void, setup: *const Setup) -> Error>,
        pub finish: Option<unsafe extern "C" fn(this: *mut c_void)>,
        pub reset: Option<unsafe extern "C" fn(this: *mut c_void, now: Time)>,
        pub read: Option<unsafe extern "C" fn(
            this: *mut c_void, now: Time, port: u32, address: u32, width: u32) -> u32>,
        pub write: Option<unsafe extern "C" fn(
            this: *mut c_void, now: Time, port: u32, address: u32, width: u32, value: u32)>,
        pub advance: Option<unsafe extern "C" fn(this: *mut c_void, now: Time) -> Time>,
        pub set: Option<unsafe extern "C" fn(
            this: *mut c_void, now: Time, input: u32, values: *const u32, value_count: u32) -> Error>,
        pub get: Option<unsafe extern "C" fn(
            this: *mut c_void, now: Time, output: u32, offset: u32) -> u32>,
        pub save: Option<unsafe extern "C" fn(
            this: *const c_void, state: *mut u8, capacity: usize) -> usize>,
        pub load: Option<unsafe extern "C" fn(
            this: *mut c_void, state: *const u8, size: usize) -> Error>,
    }

    #[doc(alias = "ferry_plugin")]
    pub struct Plugin {
        pub interface_version: u32,
        pub name: *const c_char,
        pub version: *const c_char,
        pub devices: *const *const Device,
        pub device_count: u32,
    }
}

// A wrapper fills in only part of these four. EMPTY is what C gives the fields that it leaves out.

impl DeviceOption {
    pub const EMPTY: Self = Self {
        name: null(),
        help: null(),
        kind: 0,
        choices: null(),
        choice_count: 0,
        max: 0,
    };
}

impl Input {
    pub const EMPTY: Self = Self {
        name: null(),
        help: null(),
        arguments: null(),
        argument_count: 0,
        max_values: 0,
    };
}

impl Output {
    pub const EMPTY: Self = Self {
        name: null(),
        help: null(),
        kind: 0,
        bits: 0,
    };
}

impl Device {
    pub const EMPTY: Self = Self {
        name: null(),
        help: null(),
        clock_cycles: 0,
        clock_seconds: 0,
        big_endian: false,
        ports: null(),
        port_count: 0,
        registers: null(),
        register_count: 0,
        options: null(),
        option_count: 0,
        inputs: null(),
        input_count: 0,
        outputs: null(),
        output_count: 0,
        link: null(),
        memory_size: None,
        memory_blank: 0,
        size: 0,
        init: None,
        finish: None,
        reset: None,
        read: None,
        write: None,
        advance: None,
        set: None,
        get: None,
        save: None,
        load: None,
    };
}

// SAFETY: descriptions live in statics. They change nothing through a shared reference, and only
// unsafe code can follow their pointers.
unsafe impl Sync for Register {}
unsafe impl Sync for DeviceOption {}
unsafe impl Sync for Argument {}
unsafe impl Sync for Input {}
unsafe impl Sync for Output {}
unsafe impl Sync for Link {}
unsafe impl Sync for Device {}
unsafe impl Sync for Plugin {}
