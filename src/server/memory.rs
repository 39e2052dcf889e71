//! The bound on the bytes that bodies and answers in flight hold.
//!
//! Small requests have an eighth of it to themselves, so that large ones cannot crowd them out.

use std::ffi::c_long;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use tokio::time::{Duration, sleep};

use crate::api::refusal::{Kind, Refusal};

/// The largest body that is decoded on a connection's own thread.
pub const SMALL_BODY: usize = 96 * 1024;

pub struct Memory {
    pub small: Account,
    pub large: Account,
}

pub struct Account {
    used: Arc<AtomicUsize>,
    limit: usize,
}

/// Bytes counted against an account until this is dropped.
pub struct Charge {
    used: Arc<AtomicUsize>,
    bytes: usize,
}

impl Memory {
    pub fn new(limit: usize, max_body_bytes: usize) -> Result<Self, String> {
        if limit / 2 < max_body_bytes {
            return Err("--max-in-flight-bytes must be at least twice --max-body-bytes".to_owned());
        }
        let account = |limit| Account { used: Arc::default(), limit };
        let small = (limit / 8).max(SMALL_BODY.min(max_body_bytes));
        Ok(Self { small: account(small), large: account(limit - small) })
    }

    /// Makes room for a body of this size.
    pub fn reserve(&self, bytes: usize) -> Result<Charge, Refusal> {
        if bytes <= SMALL_BODY { &self.small } else { &self.large }.reserve(bytes)
    }
}

impl Account {
    pub fn reserve(&self, bytes: usize) -> Result<Charge, Refusal> {
        let add = |used: usize| used.checked_add(bytes).filter(|&total| total <= self.limit);
        match self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add) {
            Ok(_) => Ok(Charge { used: self.used.clone(), bytes }),
            Err(_) => {
                let cause = "the requests in flight hold all the memory allowed";
                Err(Refusal::at_limit(Kind::Overloaded, cause, "--max-in-flight-bytes"))
            }
        }
    }

    /// Any body can have a large answer, so no work starts while answers overdraw the account.
    pub fn check_room(&self) -> Result<(), Refusal> {
        self.reserve(0).map(drop)
    }

    /// Counts an answer until the socket has taken it. Finished work is never thrown away, so this
    /// may overdraw the account, which then refuses new requests.
    pub fn hold(&self, answer: Vec<u8>) -> Bytes {
        let bytes = answer.capacity();
        self.used.fetch_add(bytes, Ordering::Relaxed);
        Bytes::from_owner(Held { answer, _charge: Charge { used: self.used.clone(), bytes } })
    }
}

/// Has the allocator return freed pages to the system. By default it keeps them for seconds, and for as long
/// as the service is idle.
pub async fn give_back() {
    const PURGE_DELAY_MS: c_long = 10;
    mimalloc::option_set(mimalloc::sys::mi_option_purge_delay, PURGE_DELAY_MS);
    loop {
        sleep(Duration::from_secs(1)).await;
        mimalloc::collect(true);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

struct Held {
    answer: Vec<u8>,
    _charge: Charge,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.answer
    }
}
