//! Sound, from files or a host, down to the notes that are heard in it.

mod downmix;

pub(crate) use downmix::Downmix;
