//! Enums that users spell as words, the same way in flags, grid files and result files.

/// Declares a `Copy` enum with `ALL`, `name`, `Display`, `FromStr`, serde and clap support.
macro_rules! words {
    ($(#[$meta:meta])* $vis:vis enum $name:ident as $what:literal {
        $($(#[doc = $doc:literal])+ $variant:ident = $word:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        $vis enum $name {
            $($(#[doc = $doc])+ #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// Every value, in the order that tables list them.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word that stands for this value in flags and files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(word: &str) -> $crate::error::Result<Self> {
                let found = Self::ALL.iter().find(|v| v.name().eq_ignore_ascii_case(word.trim()));
                found.copied().ok_or_else(|| {
                    let valid = [$($word),+].join(", ");
                    $crate::error::Error::input(format!("unknown {} {word:?}; valid: {valid}", $what))
                })
            }
        }
    };
}

pub(crate) use words;
