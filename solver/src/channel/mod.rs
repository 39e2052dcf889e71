//! The physics: what each link carries, the decode cap, and the outage.

pub mod block;
pub mod cap;
pub mod combined;
pub mod describe;
pub mod formula;
pub mod gain;
pub mod leak;
pub mod outage;
pub mod rates;
mod rayleigh;
mod rician;
mod rician_table;
pub mod search;
mod single;
pub mod unfaded;
