//! List programs, each with a typical mistake and without it.

use super::FaultKind;

/// Two versions of one program.
#[derive(Debug)]
pub struct Sample {
    /// What is wrong with the first.
    pub fault: FaultKind,
    /// The text with the mistake.
    pub faulty: &'static str,
    /// The text without it.
    pub corrected: &'static str,
}

/// One sample for each kind of fault.
pub const SAMPLES: &[Sample] = &[
    Sample {
        fault: FaultKind::NullDereference,
        faulty: "\
fn append(x, y) {
    last = x
    next = last.next
    while next != null {
        last = next
        next = last.next
    }
    last.next = y
    return x
}",
        corrected: "\
fn append(x, y) {
    if x == null {
        return y
    }
    last = x
    next = last.next
    while next != null {
        last = next
        next = last.next
    }
    last.next = y
    return x
}",
    },
    Sample {
        fault: FaultKind::DoubleFree,
        faulty: "\
fn dispose(x) {
    while x != null {
        dead = x
        x = x.next
        free dead
    }
    if dead != null {
        free dead
    }
}",
        corrected: "\
fn dispose(x) {
    while x != null {
        dead = x
        x = x.next
        free dead
    }
}",
    },
    Sample {
        fault: FaultKind::Leak,
        faulty: "\
fn reverse(x) {
    while x != null {
        cell = x
        cell.next = done
        x = x.next
        done = cell
    }
    return done
}",
        corrected: "\
fn reverse(x) {
    while x != null {
        cell = x
        x = x.next
        cell.next = done
        done = cell
    }
    return done
}",
    },
    Sample {
        fault: FaultKind::UseAfterFree,
        faulty: "\
fn move_cells(x, y) {
    while x != null {
        cell = new
        cell.next = y
        y = cell
        rest = x.next
        free x
        x = x.next
    }
    return y
}",
        corrected: "\
fn move_cells(x, y) {
    while x != null {
        cell = new
        cell.next = y
        y = cell
        rest = x.next
        free x
        x = rest
    }
    return y
}",
    },
];
