//! The command line: arguments, progress and messages.

mod taps;
