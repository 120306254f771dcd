//! The grids that are part of the program.

/// A grid that is known by its name.
pub(super) struct BuiltInGrid {
    pub name: &'static str,
    pub toml: &'static str,
}

macro_rules! built_in_grids {
    ($($name:literal),+ $(,)?) => {
        &[$(BuiltInGrid {
            name: $name,
            toml: include_str!(concat!("../../../grids/", $name, ".toml")),
        }),+]
    };
}

/// To add a grid, write `grids/NAME.toml` and put its name here.
pub(super) const BUILT_IN: &[BuiltInGrid] = built_in_grids![
    "paper",
    "groups",
    "timing",
    "sweep",
    "ci",
    "peers",
    "estimates",
];

/// The names, for a message.
pub(super) fn names() -> String {
    let names: Vec<_> = BUILT_IN.iter().map(|grid| grid.name).collect();
    names.join(", ")
}
