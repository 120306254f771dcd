//! The macro that turns the table in `table.rs` into types and accessors.

/// Declares `Key` with a field for each key, `Row` with those fields and the outcomes, the list
/// `KEYS`, and the methods of `PointKey` that read and write a key's field as text.
macro_rules! declare_columns {
    (
        keys {$(
            $(#[doc = $help:literal])+
            $key:ident: $type:ty {
                $(spec: $spec_field:ident,)?
                role: $role:ident,
                domain: $domain:expr,
                $(label: $label:literal,)?
            }
        )+}
        outcomes {$(
            $(#[doc = $doc:literal])*
            $outcome:ident: $outcome_type:ty,
        )+}
    ) => {
        /// Which job a row records. It leaves out the tool's version, so that a row can be
        /// followed across versions. Its order is the order of the rows in `results.csv`.
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct Key {
            $($(#[doc = $help])+ pub $key: $type,)+
        }

        /// One job. The fields are the columns; `None` is an empty cell, and never means 0.
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct Row {
            $($(#[doc = $help])+ pub $key: $type,)+
            $($(#[doc = $doc])* pub $outcome: $outcome_type,)+
        }

        /// Every key, in the order of the table.
        pub static KEYS: std::sync::LazyLock<Vec<PointKey>> = std::sync::LazyLock::new(|| {
            vec![$(PointKey {
                column: stringify!($key),
                flag: stringify!($key).replace('_', "-"),
                help: concat!($($help),+).trim_start(),
                role: KeyRole::$role,
                domain: $domain,
                label: [$($label)?].first().copied(),
            }),+]
        });

        /// The names of a row's fields.
        pub(super) const FIELDS: &[&str] = &[$(stringify!($key),)+ $(stringify!($outcome),)+];

        impl Key {
            pub(super) fn unset() -> Self {
                Self { $($key: KeyValue::unset(),)+ }
            }
        }

        impl Row {
            /// An `ok` row with nothing measured.
            pub fn new(key: Key) -> Self {
                Self {
                    $($key: key.$key,)+
                    $($outcome: Default::default(),)+
                }
            }

            pub fn key(&self) -> Key {
                Key { $($key: Clone::clone(&self.$key),)+ }
            }
        }

        impl PointKey {
            /// This key's cell in a row, which is empty where the row has no value for it.
            pub fn cell(&self, key: &Key) -> String {
                match self.column {
                    $(stringify!($key) => key.$key.to_cell(),)+
                    _ => String::new(),
                }
            }

            pub fn set_cell(&self, key: &mut Key, text: &str) -> Result<()> {
                match self.column {
                    $(stringify!($key) => key.$key = KeyValue::from_cell(text)?,)+
                    _ => {}
                }
                Ok(())
            }

            /// What `spec` asks of this key; `None` if it leaves it open, or has no such field.
            pub fn asked(&self, spec: &Spec) -> Option<String> {
                let text = match self.column {
                    $($(stringify!($spec_field) => spec.$spec_field.to_cell(),)?)+
                    _ => String::new(),
                };
                (!text.is_empty()).then_some(text)
            }

            /// Makes `spec` ask for this value, if it has a field for the key.
            pub fn ask(&self, spec: &mut Spec, text: &str) -> Result<()> {
                match self.column {
                    $($(stringify!($spec_field) => spec.$spec_field = KeyValue::from_cell(text)?,)?)+
                    _ => {}
                }
                Ok(())
            }
        }
    };
}

pub(super) use declare_columns;
