//! Keeps the solver's floating-point exceptions from a foreign caller.
//!
//! The kernels compute every vector lane and then discard some, so they divide by zero and overflow
//! on purpose. A C host may have made those exceptions fatal, and NumPy reports them as warnings.

use std::ffi::c_int;
use std::hint::black_box;

/// Room for C's `fenv_t`, which takes 32 bytes at most on x86-64 and 64-bit ARM.
#[repr(C, align(16))]
struct SavedState([u8; 256]);

/// `FE_TONEAREST`, which is 0 on those processors.
const TO_NEAREST: c_int = 0;

unsafe extern "C" {
    fn feholdexcept(saved: *mut SavedState) -> c_int;
    fn fesetround(mode: c_int) -> c_int;
    fn fesetenv(saved: *const SavedState) -> c_int;
}

/// Restores the environment when it is dropped, so after a panic too.
struct Restore(SavedState);

impl Drop for Restore {
    fn drop(&mut self) {
        // SAFETY: `feholdexcept` has filled it.
        unsafe { fesetenv(&raw const self.0) };
    }
}

/// Runs `work` with no exception trapped and with rounding to nearest, as Rust assumes. The caller's
/// traps, rounding and exception flags are then as they were.
pub fn with_default_arithmetic<T>(work: impl FnOnce() -> T) -> T {
    let mut restore = Restore(SavedState([0; _]));
    // SAFETY: the pointer has room for an `fenv_t`. Rust has no safe way to reach these registers.
    unsafe {
        feholdexcept(&raw mut restore.0);
        fesetround(TO_NEAREST);
    }
    // The compiler does not know that arithmetic depends on those calls, and could move it past them.
    black_box(black_box(work)())
}
