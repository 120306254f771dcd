//! The flags that follow from the table of keys.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::bench::grid::KeyValues;
use crate::bench::row::{Domain, KEYS, KeyRole, PointKey};
use crate::cli::list::{List, numbers, values};

/// The values of those flags, each in its usual spelling.
#[derive(Debug, Clone, Default)]
pub(super) struct KeyArgs(pub KeyValues);

/// The flags of the keys whose role is wanted.
pub(in crate::cli) fn key_flags(is_wanted: fn(KeyRole) -> bool) -> impl Iterator<Item = Arg> {
    PointKey::in_reading_order()
        .into_iter()
        .filter(move |key| is_wanted(key.role))
        .filter_map(flag)
}

fn flag(key: &'static PointKey) -> Option<Arg> {
    let arg = Arg::new(key.column)
        .long(key.flag.as_str())
        .help(help(key))
        .action(ArgAction::Append)
        .value_parser(|text: &str| parse(key, text));
    Some(match key.domain {
        Domain::Numbers { placeholder, .. } => {
            arg.value_name(placeholder).allow_negative_numbers(true)
        }
        Domain::Words(_) => arg.value_name("NAME"),
        // `--iq` is true, and `--iq=false,true` sweeps it.
        Domain::Switch => arg
            .value_name("false,true")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Domain::Text => return None,
    })
}

/// The table has defaults in round brackets, as rustdoc takes square ones for a link.
fn help(key: &PointKey) -> String {
    if let Some((text, default)) = key.help.split_once("(default: ") {
        return format!("{text}[default: {}]", default.trim_end_matches(')'));
    }
    match (&key.domain, key.default_value()) {
        (Domain::Switch, _) | (_, None) => key.help.to_owned(),
        (_, Some(default)) => format!("{} [default: {default}]", key.help),
    }
}

fn parse(key: &PointKey, text: &str) -> Result<List<String>, String> {
    let word = |word: &str| match &key.domain {
        Domain::Words(spelling) => spelling(word).map_err(|error| error.to_string()),
        _ => match word.trim().to_ascii_lowercase() {
            truth if truth == "true" || truth == "false" => Ok(truth),
            _ => Err(format!("{word:?} is neither true nor false")),
        },
    };
    if let Domain::Numbers { name, valid, .. } = &key.domain {
        let List(numbers) = numbers::<u64>(name, valid.clone())(text)?;
        return Ok(List(numbers.iter().map(u64::to_string).collect()));
    }
    text.split(',')
        .map(word)
        .collect::<Result<_, _>>()
        .map(List)
}

impl Args for KeyArgs {
    fn augment_args(command: Command) -> Command {
        command.args(key_flags(|role| role != KeyRole::Synthesis))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for KeyArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self::default();
        args.update_from_arg_matches(matches)?;
        Ok(args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for key in KEYS.iter() {
            // An error here says only that this command has no such flag.
            if let Ok(Some(lists)) = matches.try_get_many::<List<String>>(key.column) {
                let lists: Vec<_> = lists.cloned().collect();
                self.0.set(key.column, values(&lists));
            }
        }
        Ok(())
    }
}
