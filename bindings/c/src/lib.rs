//! The `relay-power` solver for C and C++. `include/relay_power.h` is written from this file.
//!
//! C hands over raw pointers, so reading them is `unsafe`. That is done only here, after a check
//! for null; all else is in safe code.

#![expect(clippy::missing_safety_doc, reason = "the header's opening states the rules for all")]

mod handle;

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use relay_power_fenv::with_default_arithmetic;
use relay_power_solver::{Field, Task};

use self::handle::{CallError, c_string};
pub use self::handle::{Code, Handle};

/// Runs `work` on a handle. A failure or a panic becomes the handle's error.
///
/// # Safety
/// `rp` must be null or a live handle that no other thread is using.
unsafe fn with<T>(
    rp: *mut Handle,
    work: impl FnOnce(&mut Handle) -> Result<T, CallError>,
) -> Result<T, Code> {
    // SAFETY: the caller's promise above.
    let handle = unsafe { rp.as_mut() }.ok_or(Code::RELAY_POWER_INVALID)?;
    let outcome = catch_unwind(AssertUnwindSafe(|| work(handle))).unwrap_or_else(|_| {
        *handle = Handle::default();
        Err(CallError(Code::RELAY_POWER_INTERNAL, "the library failed; this is a bug".to_owned()))
    });
    outcome.map_err(|CallError(code, cause)| {
        handle.error = c_string(cause);
        code
    })
}

/// [`with`], for a call that changes the field of this name.
///
/// # Safety
/// As for [`with`] and [`text`].
unsafe fn change(
    rp: *mut Handle,
    name: *const c_char,
    work: impl FnOnce(&mut Handle, Field) -> Result<(), CallError>,
) -> Code {
    // SAFETY: the caller's promises above.
    let outcome = unsafe {
        with(rp, |handle| {
            let field = Field::named(text(name, "name")?, Task::Allocate)?;
            with_default_arithmetic(|| work(handle, field))
        })
    };
    outcome.err().unwrap_or(Code::RELAY_POWER_OK)
}

/// # Safety
/// `pointer` must be null or a string that ends in a zero byte and outlives the call.
unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str, CallError> {
    if pointer.is_null() {
        return Err(CallError::invalid(format_args!("the {what} is a null pointer")));
    }
    // SAFETY: the caller's promise above.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|_| CallError::invalid(format_args!("the {what} is not UTF-8")))
}

/// # Safety
/// `values` must be null, or point to `count` doubles that outlive the call.
unsafe fn doubles<'a>(
    values: *const f64,
    count: usize,
    what: &str,
) -> Result<&'a [f64], CallError> {
    // More doubles than this cannot be in memory, so the count was negative or never set.
    const MOST: usize = u32::MAX as usize / 8;
    match count {
        0 => Ok(&[]),
        _ if values.is_null() => Err(CallError::invalid("the values are a null pointer")),
        MOST.. => Err(CallError::invalid(format_args!("{count} {what} are too many"))),
        // SAFETY: the caller's promise above.
        _ => Ok(unsafe { std::slice::from_raw_parts(values, count) }),
    }
}

/// The library's version, such as "0.4.0". The text lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn relay_power_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A handle with no field set.
#[unsafe(no_mangle)]
pub extern "C" fn relay_power_new() -> *mut Handle {
    catch_unwind(|| Box::into_raw(Box::default())).unwrap_or(ptr::null_mut())
}

/// Frees a handle, and all that it has returned. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_free(rp: *mut Handle) {
    if !rp.is_null() {
        // SAFETY: by the header's rules it came from `relay_power_new`, and is freed only once.
        drop(unsafe { Box::from_raw(rp) });
    }
}

/// Sets a number at the top. A user's field then holds for the users that have none of their own.
/// INFINITY blocks a link given as a distance or a loss, and -INFINITY one given as an SNR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_set(rp: *mut Handle, name: *const c_char, value: f64) -> Code {
    // SAFETY: the header's rules, as in each function below.
    unsafe {
        change(rp, name, |handle, field| Ok(handle.request.builder.set(field, value).map(drop)?))
    }
}

/// Sets a word at the top, such as "half" or "blocked".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_set_text(
    rp: *mut Handle,
    name: *const c_char,
    value: *const c_char,
) -> Code {
    unsafe {
        change(rp, name, |handle, field| {
            Ok(handle.request.builder.set(field, text(value, "value")?).map(drop)?)
        })
    }
}

/// Sets a user's field for all users. At the next solve all columns must have one length, which is
/// the number of users; with no column there is one user. `values` may be null if `users` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_set_column(
    rp: *mut Handle,
    name: *const c_char,
    values: *const f64,
    users: usize,
) -> Code {
    unsafe {
        change(rp, name, |handle, field| handle.set_column(field, doubles(values, users, "users")?))
    }
}

/// Sets a list at the top, such as "mcs_bits". A `count` of 0 removes it, and `values` may then be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_set_list(
    rp: *mut Handle,
    name: *const c_char,
    values: *const f64,
    count: usize,
) -> Code {
    unsafe {
        change(rp, name, |handle, field| handle.set_list(field, doubles(values, count, "entries")?))
    }
}

/// Sets one user's own number, for a field that only some users have. Users count from 0, and there
/// are then at least `user` + 1 until relay_power_clear_users.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_set_for_user(
    rp: *mut Handle,
    user: usize,
    name: *const c_char,
    value: f64,
) -> Code {
    unsafe {
        change(rp, name, |handle, field| {
            Ok(handle.request.builder.set_for_user(user, field, value).map(drop)?)
        })
    }
}

/// Removes a field and its parts, at the top and from every user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_unset(rp: *mut Handle, name: *const c_char) -> Code {
    unsafe { change(rp, name, Handle::unset) }
}

/// Removes every column and every user's own number, and keeps the fields at the top.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_clear_users(rp: *mut Handle) -> Code {
    unsafe { with(rp, Handle::clear_users) }.err().unwrap_or(Code::RELAY_POWER_OK)
}

/// Checks the fields and splits the power. If it fails, there is no answer to read.
///
/// After RELAY_POWER_INFEASIBLE, the columns "users" and "max_rate" list each user whose floor no
/// budget can meet, and the most that it can get in bit/s/Hz. Where they are empty, the value
/// "power_required" is the least budget that meets every floor, as is "power_required_dbm" for a
/// budget in dBm. If no budget does within "total_subchannels", "subchannels_required" is the band
/// that would do. If more users have a floor than "max_grants", "grants_required" is their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_solve(rp: *mut Handle) -> Code {
    let solve = |handle: &mut Handle| with_default_arithmetic(|| handle.solve());
    unsafe { with(rp, solve) }.err().unwrap_or(Code::RELAY_POWER_OK)
}

/// The cause of the last failure on this handle, or "" if there has been none. It is never null,
/// and lasts until the next call that fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_error(rp: *const Handle) -> *const c_char {
    unsafe { rp.as_ref() }
        .map_or(c"the handle is a null pointer".as_ptr(), |handle| handle.error.as_ptr())
}

/// A number of the answer, such as "sum_rate". NaN on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_value(rp: *mut Handle, name: *const c_char) -> f64 {
    unsafe { with(rp, |handle| handle.value(text(name, "name")?)) }.unwrap_or(f64::NAN)
}

/// A column of the answer, such as "power", or the users' indices in "unmet". Where JSON has null,
/// "power_dbm" has -INFINITY, an index such as "mcs" has -1, and any other column NaN. It lasts until
/// the next solve. Null on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_column(rp: *mut Handle, name: *const c_char) -> *const f64 {
    unsafe { with(rp, |handle| Ok(handle.column(text(name, "name")?)?.as_ptr())) }
        .unwrap_or(ptr::null())
}

/// The length of such a column, or of "status". 0 on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_column_length(rp: *mut Handle, name: *const c_char) -> usize {
    unsafe { with(rp, |handle| handle.length(text(name, "name")?)) }.unwrap_or(0)
}

/// A user's status, such as "at_decode_cap". It lasts as long as the handle. Null on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_status(rp: *mut Handle, user: usize) -> *const c_char {
    unsafe { with(rp, |handle| Ok(handle.status(user)?.as_ptr())) }.unwrap_or(ptr::null())
}

/// How many inputs of the last solve were valid but cannot be what was meant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_warning_count(rp: *const Handle) -> usize {
    unsafe { rp.as_ref() }.map_or(0, |handle| handle.warnings().len())
}

/// A warning's kind, such as "wrong-sign". It lasts until the next solve. Null on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_warning_kind(rp: *mut Handle, index: usize) -> *const c_char {
    unsafe { with(rp, |handle| Ok(handle.warning(index)?[0].as_ptr())) }.unwrap_or(ptr::null())
}

/// A warning's field, the likely mistake and its cure. It lasts until the next solve. Null on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn relay_power_warning(rp: *mut Handle, index: usize) -> *const c_char {
    unsafe { with(rp, |handle| Ok(handle.warning(index)?[1].as_ptr())) }.unwrap_or(ptr::null())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stops_at_the_boundary() {
        let rp = relay_power_new();
        unsafe {
            assert_eq!(with::<()>(rp, |_| panic!("on purpose")), Err(Code::RELAY_POWER_INTERNAL));
            assert!(CStr::from_ptr(relay_power_error(rp)).to_str().unwrap().contains("bug"));
            assert_eq!(relay_power_set(rp, c"pr".as_ptr(), 1.0), Code::RELAY_POWER_OK);
            relay_power_free(rp);
        }
    }
}
