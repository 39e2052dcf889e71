//! Limits on one request, and the refusals that name them.

use bytesize::ByteSize;
use clap::builder::RangedU64ValueParser;

use super::refusal::{Kind, Refusal};

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits on a request")]
pub struct Limits {
    /// Largest body
    #[arg(long, env = "RELAY_POWER_MAX_BODY_BYTES", value_name = "SIZE")]
    #[arg(default_value = "16MiB", value_parser = size)]
    pub max_body_bytes: usize,

    /// Most users in a request or a batch
    #[arg(long, env = "RELAY_POWER_MAX_USERS", value_name = "N")]
    #[arg(default_value_t = 100_000, value_parser = count(1))]
    pub max_users: usize,

    /// Most requests in a batch
    #[arg(long, env = "RELAY_POWER_MAX_BATCH", value_name = "N")]
    #[arg(default_value_t = 10_000, value_parser = count(1))]
    pub max_batch: usize,

    /// Most users × draws in a simulation
    #[arg(long, env = "RELAY_POWER_MAX_USER_DRAWS", value_name = "N")]
    #[arg(default_value_t = 100_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_user_draws: u64,

    /// Most users × points in the map of a placement
    #[arg(long, env = "RELAY_POWER_MAX_USER_POINTS", value_name = "N")]
    #[arg(default_value_t = 20_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_user_points: u64,
}

/// Small enough for a test or a fuzzer to reach.
#[cfg(any(test, fuzzing))]
impl Default for Limits {
    fn default() -> Self {
        Self {
            max_body_bytes: 1 << 16,
            max_users: 40,
            max_batch: 4,
            max_user_draws: 4000,
            max_user_points: 100,
        }
    }
}

/// Parses a flag such as `65536` or `16MiB`.
pub fn size(text: &str) -> Result<usize, String> {
    let bytes = text.parse::<ByteSize>().ok().and_then(|size| usize::try_from(size.0).ok());
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "give a size above 0, such as 16MiB".to_owned())
}

/// Parses a flag that counts something.
pub fn count(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=100_000_000)
}

impl Limits {
    pub fn body_too_large(&self) -> Refusal {
        too_large("bytes in the body", self.max_body_bytes as u64, "--max-body-bytes")
    }

    pub fn ids_too_large(&self) -> Refusal {
        too_large("bytes of ids in the answer", self.max_body_bytes as u64, "--max-body-bytes")
    }

    pub fn too_many_users(&self) -> Refusal {
        too_large("users", self.max_users as u64, "--max-users")
    }

    pub fn batch_too_large(&self) -> Refusal {
        too_large("requests in the batch", self.max_batch as u64, "--max-batch")
    }

    pub fn too_many_points(&self) -> Refusal {
        too_large("users × points", self.max_user_points, "--max-user-points")
    }

    pub fn too_many_draws(&self) -> Refusal {
        too_large("users × draws", self.max_user_draws, "--max-user-draws")
    }
}

fn too_large(what: &str, limit: u64, flag: &'static str) -> Refusal {
    let mut refusal = Refusal::at_limit(Kind::TooLarge, format!("more than {limit} {what}"), flag);
    refusal.limit = Some(limit);
    refusal
}
