//! The violation for what a pass has found.

use super::explain::{Explainer, Failure, Leak};
use super::guards::Obstacle;
use super::paths::PathId;
use super::show::Shown;
use super::sites::Fault;
use super::surroundings::Value;
use super::{outline, picture};
use crate::heap::live::Address;
use crate::logic::print::joined;
use crate::violation::{Cause, Path, Rule, Violation};
use alloc::{format, string::String, vec::Vec};

/// `None` if the pass has found nothing wrong.
pub(super) fn violation(method: &str, pass: &Explainer) -> Option<Violation<Address>> {
    let mut violation = match (&pass.leak, &pass.failure) {
        (Some(leak), Some(failure)) if pass.has_failed_after_walk(leak.receiver) => {
            let (mut violation, leak) = (failed(method, pass, failure), leaked(method, leak));
            violation.0.report.detail += &format!("; {}", leak.detail());
            violation.0.leftover = leak.0.leftover;
            violation
        }
        (Some(leak), _) => {
            let mut violation = leaked(method, leak);
            violation.0.report.path = pass.paths.public(leak.receiver);
            violation
                .0
                .report
                .detail
                .insert_str(0, &violation.path().map_or(String::new(), |it| format!("in `{it}`, ")));
            violation
        }
        (None, Some(failure)) => failed(method, pass, failure),
        (None, None) => return None,
    };
    let report = &mut violation.0.report;
    (report.picture, report.outline) = match &pass.inner {
        Some((_, inner)) => (inner.0.report.picture.clone(), inner.0.report.outline.clone()),
        None => (picture::of(pass), outline::of(pass)),
    };
    report.picture.caption.clone_from(&report.detail);
    Some(violation)
}

fn leaked(method: &str, leak: &Leak) -> Violation<Address> {
    let (count, location) = (leak.addresses.len(), leak.location);
    let named = leak.shown.iter().filter(|(value, _)| *value != Shown::Key(None));
    let mut listed = joined(named.map(|(value, _)| format!("{value}")), ", ");
    if !listed.is_empty() {
        listed = format!(": {listed}{}", if count > leak.shown.len() { ", …" } else { "" });
    }
    let first = leak.shown.first().and_then(|(_, contents)| contents.named());
    let detail = match (count, first) {
        (1, None) => format!("a node that `{location}` lists in `all` is left over{listed}"),
        (1, Some(node)) => format!("a node that `{location}` lists in `all` is left over{listed}, which is {node}"),
        (_, None) => format!("{count} nodes that `{location}` lists in `all` are left over{listed}"),
        (_, Some(node)) => {
            format!("{count} nodes that `{location}` lists in `all` are left over{listed}; the first is {node}")
        }
    };
    let mut violation = Violation::new(method.into(), Cause::Leak, detail);
    violation.0.leftover = leak.addresses.iter().copied().map(Address).collect();
    violation
}

/// Goes on with the violation of a method that the failed condition has called on the value at `receiver`.
fn pass_on(violation: &mut Violation<Address>, receiver: Option<Path>, inner: &Violation<Address>) {
    let (mut text, inner) = (format!("{inner}"), &inner.0.report);
    let [path, _] = [&inner.path, &inner.other_path].map(|path| {
        let (path, whole) = path.as_ref().and_then(|path| Some((path, receiver.clone()?.then(path)?)))?;
        text = text.replace(&format!("`{path}`"), &format!("`{whole}`"));
        Some(whole)
    });
    let report = &mut violation.0.report;
    report.detail += &format!(", since {text}");
    report.path = path.or(receiver);
    if inner.cause == Cause::Undecided {
        report.cause = Cause::Undecided;
    }
}

fn cause(fault: Fault) -> Cause {
    match fault {
        Fault::NoNode | Fault::Unlisted(_) => Cause::NoCell,
        Fault::Obstructed(_) => Cause::Unreadable,
        Fault::Mismatch => Cause::WrongShape,
        Fault::UsedTwice | Fault::Cycle => Cause::UsedTwice,
        Fault::Unequal | Fault::Differs | Fault::WrongOutput(..) => Cause::WrongValue,
        Fault::Equal => Cause::ForbiddenValue,
        Fault::False => Cause::FalseCondition,
    }
}

fn failed(method: &str, pass: &Explainer, failure: &Failure) -> Violation<Address> {
    let Failure { site, fault, subject, other, .. } = *failure;
    let mut violation = Violation::new(method.into(), cause(fault), Sentence { pass, failure }.whole());
    let address = |path: PathId| match pass.surroundings.sighting(path).map(|sighting| &sighting.value) {
        Some(Shown::Null) => Some(Address(0)),
        Some(&(Shown::Address(address) | Shown::Gone(address))) => Some(Address(address)),
        _ => pass.paths.node(path).map(|node| Address(node.1)),
    };
    violation.0.found = address(subject);
    violation.0.expected = if let Fault::Unequal = fault { address(other) } else { None };
    let report = &mut violation.0.report;
    report.predicate = Some(site.predicate.into());
    report.rule = Some((site.rule, Rule::At(site.place)));
    report.atom = Some(site.atom.into());
    (report.path, report.other_path) = (pass.paths.public(subject), pass.paths.public(other));
    if let Some((receiver, inner)) = &pass.inner {
        pass_on(&mut violation, pass.paths.public(*receiver), inner);
    }
    violation
}

/// `, with a = 1 and b = 2`, for those of `values` that have a text.
fn with<'a>(values: impl IntoIterator<Item = &'a Value>) -> String {
    let mut shown: Vec<String> = Vec::new();
    for text in values.into_iter().filter_map(|(name, text)| Some(format!("{name} = {}", text.as_ref()?))) {
        shown.extend((!shown.contains(&text)).then_some(text));
    }
    match shown.pop() {
        None => String::new(),
        Some(only) if shown.is_empty() => format!(", with {only}"),
        Some(last) => format!(", with {} and {last}", shown.join(", ")),
    }
}

struct Sentence<'a> {
    pass: &'a Explainer,
    failure: &'a Failure,
}

impl Sentence<'_> {
    fn value(&self, path: PathId) -> Option<&Shown> {
        match path {
            PathId::NOWHERE => Some(&Shown::Null),
            _ => Some(&self.pass.surroundings.sighting(path)?.value).filter(|&value| *value != Shown::Key(None)),
        }
    }

    /// `` `self.head` ``, or null.
    fn name(&self, path: PathId) -> String {
        self.pass.paths.public(path).map_or_else(|| "null".into(), |path| format!("`{path}`"))
    }

    /// `` `self.head` is 3, and `rest` ``, or without the value `` `self.head` `rest` ``.
    fn subject(&self, conjunction: &str, rest: &str) -> String {
        let subject = self.failure.subject;
        match self.value(subject) {
            Some(value) if subject != PathId::NOWHERE => {
                format!("{} is {value}, {conjunction} {rest}", self.name(subject))
            }
            _ => format!("{} {rest}", self.name(subject)),
        }
    }

    /// ``at `self.root`, ``, if the rule has a node.
    fn place(&self) -> String {
        let subject = self.failure.subject;
        match self.value(subject) {
            _ if subject == PathId::NOWHERE => String::new(),
            Some(key @ Shown::Key(_)) => format!("at {} (key {key}), ", self.name(subject)),
            _ => format!("at {}, ", self.name(subject)),
        }
    }

    /// ``; in `for (i, item)` at index 3, with i = 3``, for each loop and each call that no path shows.
    fn scopes(&self) -> String {
        let (mut text, mut shown) = (String::new(), self.pass.values.clone());
        for (scope, values) in self.failure.scopes.iter().flatten().zip(&self.pass.scope_values) {
            let (name, new) = (scope.name, with(values.iter().filter(|value| !shown.contains(value))));
            text += &match self.pass.paths.public(scope.path) {
                _ if scope.is_loop => format!("; in `{name}` at index {}{new}", self.pass.paths.position(scope.path)),
                Some(path) => format!("; in `{name}` at `{path}`{new}"),
                None if new.is_empty() => continue,
                None => format!("; in `{name}`{new}"),
            };
            shown.extend_from_slice(values);
        }
        text
    }

    fn whole(&self) -> String {
        let Failure { subject, receiver, .. } = *self.failure;
        let is_apart = receiver != PathId::NOWHERE && !self.pass.paths.leads_through(subject, receiver);
        let within = if is_apart { format!("in {}, ", self.name(receiver)) } else { String::new() };
        within + &self.text() + &self.scopes()
    }

    fn text(&self) -> String {
        let Failure { site, fault, subject, other, .. } = *self.failure;
        let (atom, values) = (site.atom, self.pass.values.as_slice());
        let text_of = |position: usize| values.get(position).and_then(|(_, text)| text.as_ref());
        match fault {
            Fault::NoNode => match self.value(subject) {
                Some(Shown::Null | Shown::Gone(_)) => {
                    self.subject("but", &format!("should point to a node, by `{atom}`"))
                }
                _ => self.subject("which", &format!("has no node for `{atom}`")),
            },
            Fault::Unlisted(location) => {
                self.subject("which", &format!("is not among the nodes that `{location}` lists in `all`"))
            }
            Fault::Obstructed(Obstacle::Borrowed) => {
                format!("{} cannot be read: it is borrowed mutably", self.name(subject))
            }
            Fault::Obstructed(Obstacle::Locked) => format!("{} cannot be read: it is locked", self.name(subject)),
            Fault::Mismatch => {
                let node = text_of(0).map_or_else(|| "the node".into(), |node| format!("the node {node}"));
                format!("{}{node} does not match `{atom}`", self.place())
            }
            Fault::UsedTwice if subject == other => {
                self.subject("which", &format!("is already used when `{atom}` needs it"))
            }
            Fault::UsedTwice => self.subject("which", &format!("is already used as {}", self.name(other))),
            Fault::Cycle => {
                self.subject("which", &format!("leads back to {}: the shared nodes form a cycle", self.name(other)))
            }
            Fault::Unequal => {
                let expected = match self.value(other) {
                    Some(value) if other != PathId::NOWHERE => format!("{value} ({})", self.name(other)),
                    _ => self.name(other),
                };
                self.subject("but", &format!("should be {expected}, by `{atom}`"))
            }
            Fault::Equal => self.subject("but", &format!("should differ from {}, by `{atom}`", self.name(other))),
            Fault::False | Fault::Differs => format!("{}`{atom}` is false{}", self.place(), with(values)),
            Fault::WrongOutput(name, expected) => match text_of(0).zip(text_of(1)) {
                Some((given, wanted)) if wanted == expected => {
                    format!("{}`{atom}` gives {name} = {given}, but should give {wanted}", self.place())
                }
                Some((given, wanted)) => {
                    format!("{}`{atom}` gives {name} = {given}, but `{expected}` is {wanted}", self.place())
                }
                None => format!("{}`{atom}` gives another `{name}` than `{expected}`", self.place()),
            },
        }
    }
}
