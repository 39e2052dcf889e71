//! Limits on one request, and the refusals that name them.

use super::refusal::{Kind, Refusal};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_body_bytes: usize,
    pub max_users: usize,
    pub max_batch: usize,
    pub max_user_draws: u64,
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

    pub fn too_many_pairs(&self) -> Refusal {
        too_large("users × relays", self.max_users as u64, "--max-users")
    }

    pub fn batch_too_large(&self) -> Refusal {
        too_large("requests in the batch", self.max_batch as u64, "--max-batch")
    }

    pub fn too_many_points(&self) -> Refusal {
        too_large(
            "users × points of a map × subchannels to share out",
            self.max_user_points,
            "--max-user-points",
        )
    }

    pub fn too_many_sites(&self) -> Refusal {
        too_large("users × sites", self.max_user_points, "--max-user-points")
    }

    /// As many as a body could spell out. Rows that leave most of them out could ask for far more memory.
    pub fn max_site_values(&self) -> usize {
        self.max_body_bytes / 2
    }

    pub fn too_many_site_values(&self) -> Refusal {
        let what = "values and gaps in the sites' own `users`";
        too_large(what, self.max_site_values() as u64, "--max-body-bytes")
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
