//! What a program that was written against release 0.1.0 may rely on. If this stops compiling, such a program does too:
//! mend the crate, and leave this as it is. It compiles unchanged at the release's own commit.
//!
//! `program` is such a program, and runs. The other modules name every public function with its type, build every
//! struct that can be built, and match every enum. They need only compile.

/// The struct has exactly these fields, so a literal of it compiles.
macro_rules! literal {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        let _ = |$($field: $type),*| $name { $($field),* };
    };
}

/// The struct has these fields, and may have others.
macro_rules! readable {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        $(let _: fn($name) -> $type = |value| value.$field;)*
    };
}

/// The generated struct has exactly these fields.
macro_rules! message {
    ($name:ident { $($field:ident),* $(,)? }) => {
        let _ = |v1::$name { $($field),* }| v1::$name { $($field),* };
    };
}

mod program;

#[expect(dead_code, clippy::type_complexity)]
mod items {
    mod checker;
    mod coordinator;
    mod geometry;
    mod proto;
    mod solver;
    mod worker;
}
