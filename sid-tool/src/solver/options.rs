//! `set-option` and `get-option`.

use super::{Response, string};
use sid_core::internal::smtlib::Sexpr;
use sid_core::internal::syntax::Parsed;
use std::collections::HashMap;

/// The options that take any value of their kind and make no difference, with their defaults.
const IDLE: [(&str, &str); 4] =
    [(":produce-models", "true"), (":incremental", "true"), (":random-seed", "0"), (":verbosity", "0")];

/// The standard's options that can only have these values.
const FIXED: [(&str, &str); 7] = [
    (":interactive-mode", "false"),
    (":produce-assertions", "false"),
    (":produce-assignments", "false"),
    (":produce-proofs", "false"),
    (":produce-unsat-assumptions", "false"),
    (":produce-unsat-cores", "false"),
    (":reproducible-resource-limit", "0"),
];

pub struct Options {
    pub print_success: bool,
    pub global_declarations: bool,
    pub regular_channel: String,
    pub diagnostic_channel: String,
    idle: HashMap<&'static str, String>,
}

impl Default for Options {
    fn default() -> Options {
        let idle = IDLE.into_iter().map(|(option, value)| (option, value.into())).collect();
        let (regular_channel, diagnostic_channel) = ("stdout".into(), "stderr".into());
        Options { print_success: false, global_declarations: false, regular_channel, diagnostic_channel, idle }
    }
}

fn truth(value: &Sexpr<'_>) -> Parsed<bool> {
    value.as_symbol().and_then(|word| word.parse().ok()).ok_or_else(|| value.error("expected `true` or `false`"))
}

impl Options {
    pub fn get(&self, option: &str) -> Response {
        let fixed = FIXED.iter().find(|(name, _)| *name == option).map(|(_, value)| value.to_string());
        let value = match option {
            ":print-success" => Some(self.print_success.to_string()),
            ":global-declarations" => Some(self.global_declarations.to_string()),
            ":regular-output-channel" => Some(string(&self.regular_channel)),
            ":diagnostic-output-channel" => Some(string(&self.diagnostic_channel)),
            _ => self.idle.get(option).cloned().or(fixed),
        };
        value.map_or(Response::Unsupported, Response::Text)
    }

    pub fn set(&mut self, option: &str, value: &Sexpr<'_>) -> Parsed<Response> {
        match (option, self.idle.get_mut(option), value.as_string()) {
            (":print-success", ..) => self.print_success = truth(value)?,
            (":global-declarations", ..) => self.global_declarations = truth(value)?,
            (":regular-output-channel", _, Some(name)) => self.regular_channel = name,
            (":diagnostic-output-channel", _, Some(name)) => self.diagnostic_channel = name,
            (_, Some(current), _) if current.parse::<bool>().is_ok() => *current = truth(value)?.to_string(),
            (_, Some(current), _) => {
                *current = value.as_numeral().ok_or_else(|| value.error("expected a number"))?.into()
            }
            _ if FIXED.contains(&(option, &value.to_string())) => {}
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }
}
