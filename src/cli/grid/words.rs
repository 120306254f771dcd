//! A set of points as the user's own words. Flags and grid files both come to this form and go
//! through one parser, so that they cannot drift apart.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::sync::LazyLock;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::set::SetArgs;
use crate::taps::TapOptions;

static COMMAND: LazyLock<Command> = LazyLock::new(|| {
    let mut command = SetArgs::augment_args(
        Command::new("set")
            .no_binary_name(true)
            .disable_help_flag(true),
    );
    command.build();
    command
});

/// The keys that each give the taps.
const SOURCES: [&str; 3] = ["seed", "coeffs", "code"];

/// Each key's values. A switch has one: `true` or `false`.
#[derive(Debug, Clone, Default)]
pub(in crate::cli) struct Words(pub(super) BTreeMap<String, Vec<OsString>>);

/// Every key, as a flag without its dashes.
pub(super) fn keys() -> impl Iterator<Item = &'static str> {
    COMMAND.get_arguments().filter_map(Arg::get_long)
}

pub(super) fn is_switch(key: &str) -> bool {
    COMMAND
        .get_arguments()
        .any(|arg| arg.get_long() == Some(key) && !arg.get_action().takes_values())
}

impl Words {
    pub(super) fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// These words, with `outer`'s for what they leave unsaid. Taps from elsewhere take the place
    /// of `outer`'s, with the keys that say how to read those.
    pub(super) fn over(&self, outer: &Self) -> Self {
        let mut words = outer.clone();
        if SOURCES.iter().any(|key| self.has(key)) {
            words.0.retain(|key, _| !SOURCES.contains(&key.as_str()));
            let reads = |key: &str| self.has(if key == "prn" { "code" } else { "coeffs" });
            words
                .0
                .retain(|key, _| !TapOptions::KEYS.contains(&key.as_str()) || reads(key));
        }
        if self
            .0
            .get("pnr")
            .is_some_and(|values| values[..] == ["false"])
        {
            words.0.remove("pnr-seeds");
        }
        words.0.extend(self.0.clone());
        words
    }

    /// The error is the cause, on one line.
    pub(super) fn parse(&self) -> Result<SetArgs, String> {
        let mut args: Vec<OsString> = Vec::new();
        for (key, values) in &self.0 {
            if !is_switch(key) {
                args.extend(values.iter().map(|value| {
                    [format!("--{key}=").as_ref(), &**value]
                        .into_iter()
                        .collect()
                }));
            } else if values[..] == ["true"] {
                args.push(format!("--{key}").into());
            }
        }
        let matches = COMMAND.clone().try_get_matches_from(args);
        matches
            .and_then(|matches| SetArgs::from_arg_matches(&matches))
            .map_err(|error| {
                let text = std::error::Error::source(&error)
                    .map_or_else(|| error.to_string(), |cause| cause.to_string());
                text.trim_start_matches("error: ")
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .to_owned()
            })
    }
}

impl Args for Words {
    fn augment_args(command: Command) -> Command {
        SetArgs::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        SetArgs::augment_args_for_update(command)
    }
}

impl FromArgMatches for Words {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |arg: &Arg| {
            let id = arg.get_id().as_str();
            let values = matches
                .get_raw(id)
                .filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))?;
            Some((
                arg.get_long()?.to_owned(),
                values.map(OsString::from).collect(),
            ))
        };
        Ok(Self(COMMAND.get_arguments().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|words| self.0.extend(words.0))
    }
}
