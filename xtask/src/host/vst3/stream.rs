//! A stream in memory, for states.

use super::answer;
use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::slice;
use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd, kIBSeekSet};
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

pub(super) struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: &[u8]) -> ComWrapper<Self> {
        ComWrapper::new(Self(RefCell::new(Cursor::new(bytes.to_vec()))))
    }

    pub fn take(&self) -> Vec<u8> {
        self.0.take().into_inner()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, size: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; size.max(0) as usize];
        let read = self.0.borrow_mut().read(&mut bytes);
        // SAFETY: the plugin passes room for `size` bytes, and for the count or null.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), *read.as_ref().unwrap_or(&0));
            report(read.map(|read| read as i32), count)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, size: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin passes `size` bytes, and room for the count or null.
        unsafe {
            let bytes = slice::from_raw_parts(buffer.cast(), size.max(0) as usize);
            report(self.0.borrow_mut().write(bytes).map(|written| written as i32), count)
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let to = match mode {
            _ if mode == kIBSeekSet as i32 && offset >= 0 => SeekFrom::Start(offset as u64),
            _ if mode == kIBSeekCur as i32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as i32 => SeekFrom::End(offset),
            _ => return kInvalidArgument,
        };
        // SAFETY: the plugin passes room for the position, or null.
        unsafe { report(self.0.borrow_mut().seek(to).map(|at| at as i64), position) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the plugin passes room for the position, or null.
        unsafe { answer(position, self.0.borrow().position() as i64) }
    }
}

/// # Safety
/// As for [`answer`].
unsafe fn report<T>(outcome: io::Result<T>, room: *mut T) -> tresult {
    // SAFETY: the caller vouches for `room`.
    outcome.map_or(kResultFalse, |value| unsafe { answer(room, value) })
}
