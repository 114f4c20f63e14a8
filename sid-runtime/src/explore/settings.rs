//! The limit and the seed, from the block and the environment.

use alloc::{format, string::String};

/// About a second in a debug build. Miri is some thousand times slower.
const DEFAULT_STEPS: u64 = if cfg!(miri) { 200 } else { 200_000 };
const DEFAULT_TIMEOUT: u64 = if cfg!(miri) { 0 } else { 10 };

pub struct Settings {
    pub limit: u64,
    pub seed: u64,
    /// The seconds after which a program hangs, or 0.
    pub timeout: u64,
    pub is_tracing: bool,
}

fn number(name: &str) -> Result<Option<u64>, String> {
    let Some(text) = std::env::var_os(name).filter(|text| !text.is_empty()) else { return Ok(None) };
    let text = text.to_string_lossy();
    text.trim()
        .replace('_', "")
        .parse()
        .map(Some)
        .map_err(|_| format!("`{name}` must be a whole number, but is `{text}`"))
}

impl Settings {
    pub fn read(limit: Option<u64>) -> Result<Settings, String> {
        let limit = number("SID_STEPS")?.or(limit).unwrap_or(DEFAULT_STEPS);
        if limit == 0 {
            return Err("`SID_STEPS` must be at least 1".into());
        }
        Ok(Settings {
            limit,
            seed: number("SID_SEED")?.unwrap_or(0),
            timeout: number("SID_TIMEOUT")?.unwrap_or(DEFAULT_TIMEOUT),
            is_tracing: number("SID_TRACE")?.is_some_and(|level| level > 0),
        })
    }
}
