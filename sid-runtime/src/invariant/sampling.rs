//! Which checks of a large value are left out. It goes by counts alone, so a test does the same at each run.
//!
//! Only a check can tell how large a value is. So the size is that which the last one found, and what could have
//! made the value small, or put another in its place, brings the next one forward.

use super::thread::{Host, Value};
use alloc::{collections::BTreeMap, vec::Vec};
use core::sync::atomic::{AtomicU8, Ordering};

/// Smaller values are always checked.
const SMALL: usize = 256;
/// The nodes that checks may use for each one that could run.
const CREDIT: usize = 4;
/// Values cannot be seen to go, so past this many all are forgotten.
const MOST_ACCOUNTS: usize = 4096;

/// What `SID_CHECK` says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    AsWritten,
    All,
    Sampled,
    Off,
}

static SETTING: AtomicU8 = AtomicU8::new(u8::MAX);

impl Setting {
    const ALL: [(Setting, &str); 4] =
        [(Setting::AsWritten, ""), (Setting::All, "all"), (Setting::Sampled, "sampled"), (Setting::Off, "off")];

    /// It is read once.
    #[inline]
    #[track_caller]
    pub(super) fn get(host: &Host) -> Setting {
        let mut position = SETTING.load(Ordering::Relaxed) as usize;
        if position >= Setting::ALL.len() {
            let text = (host.setting)().unwrap_or_default();
            let known = Setting::ALL.iter().position(|(_, name)| name.eq_ignore_ascii_case(text.trim()));
            let Some(known) = known else { panic!("`SID_CHECK` must be `all`, `sampled` or `off`, but is `{text}`") };
            SETTING.store(known as u8, Ordering::Relaxed);
            position = known;
        }
        Setting::ALL[position].0
    }
}

/// A large value.
struct Account {
    size: usize,
    /// The checks that have been left out since the last, and the calls that they were in.
    skipped: usize,
    gap: Gap,
    /// The calls of each method, by the hash of its title.
    calls: Vec<(u64, u32)>,
    /// The small values that had been returned when it was last asked about, and how often that has changed.
    made: u64,
    doubts: u32,
}

impl Account {
    fn calls_of(&mut self, method: u64) -> &mut u32 {
        let mut at = 0;
        while at < self.calls.len() && self.calls.as_slice()[at].0 != method {
            at += 1;
        }
        if at == self.calls.len() {
            self.calls.push((method, 0));
        }
        &mut self.calls.as_mut_slice()[at].1
    }
}

/// The calls since a value was last found sound.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// The method at which that was.
    pub(super) since: &'static str,
    /// The calls whose checks were left out.
    pub(super) calls: usize,
}

/// The large values of one thread.
pub struct Accounts {
    large: BTreeMap<Value, Account>,
    made: u64,
}

/// Counts one more, and says whether that is the first, the fourth, the sixteenth and so on.
fn is_due(count: &mut u32) -> bool {
    *count = count.wrapping_add(1);
    *count & count.wrapping_sub(1) == 0 && count.trailing_zeros().is_multiple_of(2)
}

impl Accounts {
    /// No values.
    pub const NONE: Accounts = Accounts { large: BTreeMap::new(), made: 0 };

    /// Whether to check a value now, and if so what has been left out. `method` is the hash of one that has just
    /// changed it.
    pub(super) fn admit(&mut self, value: Value, method: Option<u64>) -> Result<Option<Gap>, ()> {
        let Some(account) = self.large.get_mut(&value) else { return Ok(None) };
        // A method that is seldom called, such as `clear`, is always checked.
        let is_rare = method.is_some_and(|method| is_due(account.calls_of(method)));
        let may_be_new = account.made != self.made && is_due(&mut account.doubts);
        account.made = self.made;
        account.skipped += 1;
        // If each call removes a node, it is checked by the time that it is small.
        if is_rare || may_be_new || account.skipped * CREDIT >= account.size || account.size < SMALL + account.skipped {
            return Ok((account.gap.calls > 0).then_some(account.gap));
        }
        account.gap.calls += usize::from(method.is_some());
        Err(())
    }

    /// Notes that a value of this size was sound at a method, which may have just `made` it.
    pub(super) fn settle(&mut self, value: Value, size: usize, since: &'static str, is_made: bool) {
        if size < SMALL {
            self.made += u64::from(is_made);
            self.large.remove(&value);
            return;
        }
        if self.large.len() == MOST_ACCOUNTS {
            self.large.clear();
        }
        let (gap, made) = (Gap { since, calls: 0 }, self.made);
        let account =
            self.large.entry(value).or_insert(Account { size, skipped: 0, gap, calls: Vec::new(), made, doubts: 0 });
        (account.size, account.skipped, account.gap) = (size, 0, gap);
    }
}
