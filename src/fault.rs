//! Keeping a panic from spreading, and making one on purpose.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};

/// Runs `work`, and turns a panic into a sentence.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
        format!("Volti ran into an error of its own; please report it ({cause})")
    })
}

thread_local! {
    static IS_DISTRUSTING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a library that panics on some damaged files. That is the file's fault, and gives `None`.
pub(crate) fn distrust<T>(library: impl FnOnce() -> T) -> Option<T> {
    let before = IS_DISTRUSTING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(library));
    IS_DISTRUSTING.set(before);
    result.ok()
}

/// Keeps the panics under [`distrust`] from being printed, in the whole process.
pub(crate) fn hush_distrusted() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !IS_DISTRUSTING.get() {
            print(panic);
        }
    }));
}

/// Locks even after a panic: nothing kept under these locks can be left half-written.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where the tests of the built plugin order their faults. A release build has no such thing.
pub(crate) fn drill_folder() -> Option<&'static Path> {
    static FOLDER: LazyLock<Option<PathBuf>> =
        LazyLock::new(|| env::var_os("VOLTI_DRILL").map(PathBuf::from));
    if cfg!(debug_assertions) { FOLDER.as_deref() } else { None }
}

/// Carries out the order in a file named after this thread, once: a stall for the seconds that it
/// gives, or else a panic.
pub(crate) fn drill() {
    let Some(folder) = drill_folder() else { return };
    let file = folder.join(thread::current().name().unwrap_or_default());
    let Ok(order) = fs::read_to_string(&file) else { return };
    let _ = fs::remove_file(file);
    thread::sleep(Duration::from_secs(order.parse().expect("a drill")));
}
