//! Numbers in as few bytes as they need (LEB128): seven bits to a byte, lowest first.

use alloc::vec::Vec;

/// Set in every byte of a number but its last.
const MORE: u8 = 0x80;

/// Appends `numbers` to `bytes`.
#[inline]
pub fn write(numbers: &[u32], bytes: &mut Vec<u8>) {
    for &(mut number) in numbers {
        while number >= MORE.into() {
            bytes.push(number as u8 | MORE);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
}

/// The numbers in `bytes`.
pub fn read(bytes: &[u8]) -> impl Iterator<Item = u32> {
    let value = |digits: &[u8]| digits.iter().rev().fold(0, |high, &digit| high << 7 | u32::from(digit & !MORE));
    bytes.split_inclusive(|byte| byte & MORE == 0).map(value)
}

#[test]
fn numbers_of_every_length_come_back() {
    let numbers: Vec<u32> = (0..32).flat_map(|bit| [(1 << bit) - 1, 1 << bit, u32::MAX >> bit]).collect();
    let mut bytes = Vec::new();
    write(&numbers, &mut bytes);
    assert_eq!(read(&bytes).collect::<Vec<_>>(), numbers);
}
