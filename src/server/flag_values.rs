//! The flags that set the limits on a request, for `serve` and for the commands that solve.

use bytesize::ByteSize;
use clap::builder::RangedU64ValueParser;

use crate::api::limits::Limits;

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits on a request")]
pub struct LimitFlags {
    /// Largest body
    #[arg(long, env = "RELAY_POWER_MAX_BODY_BYTES", value_name = "SIZE")]
    #[arg(default_value = "16MiB", value_parser = size)]
    max_body_bytes: usize,

    /// Most users in a request or a batch
    #[arg(long, env = "RELAY_POWER_MAX_USERS", value_name = "N")]
    #[arg(default_value_t = 100_000, value_parser = count(1))]
    max_users: usize,

    /// Most requests in a batch
    #[arg(long, env = "RELAY_POWER_MAX_BATCH", value_name = "N")]
    #[arg(default_value_t = 10_000, value_parser = count(1))]
    max_batch: usize,

    /// Most users × draws in a simulation
    #[arg(long, env = "RELAY_POWER_MAX_USER_DRAWS", value_name = "N")]
    #[arg(default_value_t = 100_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_user_draws: u64,

    /// Most users × points in the map of a placement × subchannels to share out, or users × sites
    #[arg(long, env = "RELAY_POWER_MAX_USER_POINTS", value_name = "N")]
    #[arg(default_value_t = 20_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_user_points: u64,
}

impl From<LimitFlags> for Limits {
    fn from(flags: LimitFlags) -> Self {
        let LimitFlags { max_body_bytes, max_users, max_batch, max_user_draws, max_user_points } =
            flags;
        Self { max_body_bytes, max_users, max_batch, max_user_draws, max_user_points }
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
