//! What `explore!` learns from the checks that it makes: a digest of all that they read, and the rules that they use.
//!
//! It lends a [`Fingerprint`] to the thread, and each method that is called meanwhile runs a pass that adds to it.

use super::sites::Method;
use alloc::{boxed::Box, vec::Vec};
use core::any::TypeId;
use core::cell::Cell;
use core::hash::Hasher;

/// A smaller number is no address.
const LOWEST_ADDRESS: usize = 1 << 16;
/// The bits of a pointer that may be a tag.
const TAG: usize = 3;

/// Adds a value of some type to a fingerprint.
pub(super) type Feed = unsafe fn(*const (), &mut Fingerprint);

/// How far a fingerprint has come.
#[derive(Clone, Copy, Default)]
pub struct Mark(u128, usize);

#[inline(always)]
fn mix(digest: u128, word: u64) -> u128 {
    const ODD: u128 = 0x2d35_8dcc_aa6c_78a5_9e37_79b9_7f4a_7c15;
    let product = (digest ^ word as u128).wrapping_mul(ODD).wrapping_add(ODD);
    product ^ product >> 67
}

/// A table that numbers pointers as they are met. The numbers go on from one digest to the next, so that it is
/// never cleared: a slot with a number of an earlier digest is free.
#[derive(Default)]
struct Order {
    slots: Vec<(usize, u64)>,
    latest: u64,
}

/// The pointers of one digest, whose numbers are those after `before`.
struct Met<'a> {
    slots: &'a mut [(usize, u64)],
    latest: &'a mut u64,
    before: u64,
}

impl Order {
    #[inline(always)]
    fn begin(&mut self, most: usize) -> Met<'_> {
        if self.slots.len() < 2 * most {
            self.slots.resize((2 * most).next_power_of_two(), (0, 0));
        }
        Met { slots: self.slots.as_mut_slice(), before: self.latest, latest: &mut self.latest }
    }
}

impl Met<'_> {
    /// The slot that has `address`, or else the free one for it.
    #[inline(always)]
    fn slot(&self, address: usize) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = ((address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[at].1 > self.before && self.slots[at].0 != address {
            at = (at + 1) & mask;
        }
        at
    }

    /// The position of a pointer among those that were met, from 1 on. A new one comes last.
    #[inline(always)]
    fn meet(&mut self, address: usize) -> u64 {
        let slot = &mut self.slots[self.slot(address)];
        if slot.1 <= self.before {
            *self.latest += 1;
            *slot = (address, *self.latest);
        }
        slot.1 - self.before
    }

    fn position(&self, address: usize) -> Option<u64> {
        self.slots[self.slot(address)].1.checked_sub(self.before).filter(|&position| position > 0)
    }
}

/// A digest of 128 bits, in which an address counts only by the order in which it was first met.
#[derive(Default)]
pub struct Fingerprint {
    /// If not, only the rules are noted.
    pub is_hashing: bool,
    digest: u128,
    /// The pointers, and the numbers that may be such. They go into the digest at the end.
    addresses: Vec<(usize, bool)>,
    order: Order,
    /// For each method that has run, which of its rules have been chosen.
    pub(crate) coverage: Vec<(&'static Method, Vec<bool>)>,
    /// The position there of the method that is running.
    pub(super) running: usize,
    /// How many methods have held since it was last lent.
    pub(crate) methods: usize,
    /// What has been found out about the types that are not known to be `Hash`.
    pub(super) feeds: Vec<(TypeId, Option<Feed>)>,
}

std::thread_local!(pub(super) static LENT: Cell<Option<Box<Fingerprint>>> = const { Cell::new(None) });

impl Fingerprint {
    /// Adds a number.
    #[inline(always)]
    pub fn word(&mut self, word: u64) {
        self.digest = mix(self.digest, word);
    }

    /// Makes a method the running one.
    pub(super) fn begin(&mut self, method: &'static Method) {
        if matches!(self.coverage.as_slice().get(self.running), Some(&(latest, _)) if core::ptr::eq(latest, method)) {
            return;
        }
        let known = self.coverage.iter().position(|&(other, _)| core::ptr::eq(other, method));
        self.running = known.unwrap_or_else(|| {
            self.coverage.push((method, alloc::vec![false; method.rules.len()]));
            self.coverage.len() - 1
        });
    }

    /// Notes that a rule of the running method is chosen.
    #[inline(always)]
    pub fn rule(&mut self, rule: usize) {
        self.coverage.as_mut_slice()[self.running].1.as_mut_slice()[rule] = true;
        self.word(rule as u64);
    }

    /// Adds a pointer.
    #[inline(always)]
    pub fn pointer(&mut self, address: usize) {
        self.word((address == 0) as u64);
        if address != 0 && self.is_hashing {
            self.addresses.push((address, true));
        }
    }

    /// Where it stands now.
    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark(self.digest, self.addresses.len())
    }

    /// Forgets what came after a mark.
    #[inline(always)]
    pub fn rewind(&mut self, Mark(digest, addresses): Mark) {
        self.digest = digest;
        self.addresses.truncate(addresses);
    }

    /// The digest. Data such as a handle or a tagged pointer is known for an address by being one that was met.
    pub(crate) fn finish(&mut self) -> u128 {
        let Fingerprint { digest, addresses, order, .. } = self;
        let (mut rest, mut has_numbers) = (addresses.as_slice(), false);
        let mut met = order.begin(rest.len());
        while let [(address, is_pointer), later @ ..] = rest {
            if *is_pointer {
                *digest = mix(*digest, met.meet(*address));
            }
            (rest, has_numbers) = (later, has_numbers || !*is_pointer);
        }
        if has_numbers {
            for &(number, _) in addresses.iter().filter(|it| !it.1) {
                let find = |address: usize| Some((met.position(address)?, number - address));
                let (position, offset) = find(number).or_else(|| find(number & !TAG)).unwrap_or((0, number));
                *digest = mix(mix(*digest, position), offset as u64);
            }
        }
        *digest
    }

    /// Has the methods that `check` calls add to the fingerprint. It comes back even if that panics.
    pub(crate) fn lend<T>(home: &mut Option<Box<Fingerprint>>, check: impl FnOnce() -> T) -> T {
        struct Loan<'a>(&'a mut Option<Box<Fingerprint>>);

        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                *self.0 = LENT.take();
            }
        }

        LENT.set(home.take());
        let _loan = Loan(home);
        check()
    }
}

impl Hasher for Fingerprint {
    fn finish(&self) -> u64 {
        self.digest as u64
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(size_of::<u64>() - 1) {
            self.word(chunk.iter().fold(1, |word, &byte| word << 8 | byte as u64));
        }
    }

    #[inline(always)]
    fn write_u8(&mut self, value: u8) {
        self.word(value as u64);
    }

    #[inline(always)]
    fn write_u16(&mut self, value: u16) {
        self.word(value as u64);
    }

    #[inline(always)]
    fn write_u32(&mut self, value: u32) {
        self.word(value as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, value: u64) {
        self.word(value);
    }

    #[inline(always)]
    fn write_usize(&mut self, value: usize) {
        if value < LOWEST_ADDRESS {
            return self.word(value as u64);
        }
        self.word(u64::MAX);
        self.addresses.push((value, false));
    }
}
