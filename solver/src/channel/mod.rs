//! The physics: what each link carries, the decode cap, and the outage.

pub mod block;
pub mod cap;
pub mod combined;
pub mod describe;
pub mod formula;
pub mod gain;
pub mod gain_tables;
mod integral;
pub mod leak;
pub mod outage;
mod rate_table;
pub mod rates;
mod rayleigh;
pub mod search;
mod single;
mod transform;
pub mod transport;
pub mod unfaded;
