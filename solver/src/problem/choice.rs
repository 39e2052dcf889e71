//! Enums whose variants callers name by a word.

/// One of a fixed set of words, as a type. The field table takes its words from here, so a new word
/// is a new variant, and the compiler finds each match that lacks it.
pub trait Choice: Copy + 'static {
    const ALL: &[Self];
    /// In the order of [`Self::ALL`].
    const WORDS: &[&str];
}

macro_rules! choice {
    ($(#[$meta:meta])* $name:ident { $($(#[$own:meta])* $variant:ident $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name { $($(#[$own])* $variant,)* }

        impl $crate::problem::choice::Choice for $name {
            const ALL: &[Self] = &[$(Self::$variant,)*];
            const WORDS: &[&str] = &[$($word,)*];
        }
    };
}
pub(crate) use choice;
