//! What a program that was written against release 0.1.0 may rely on. If this stops compiling, such a program does too:
//! mend the crate, and leave this as it is. It compiles and passes unchanged at commit 2e8bf45, the last to bear that
//! number. The Python package has its like in `python/tests/test_release.py`.
//!
//! `program` is such a program, and `command_line` such a script. The modules in `items` name every public function with
//! its type, build every struct and variant that can be built, and ask for every trait. They need only compile.

#![allow(deprecated)]

/// The struct has exactly these fields, so a literal of it compiles.
macro_rules! literal {
    ($($name:ident)::+ { $($field:ident: $type:ty),* $(,)? }) => {
        let _ = || $($name)::+ { $($field: crate::any::<$type>()),* };
    };
}

/// The struct has these fields, and may have others.
macro_rules! readable {
    ($name:ty { $($field:ident: $type:ty),* $(,)? }) => {
        $(let _: fn($name) -> $type = |value| value.$field;)*
    };
}

/// The enum has these variants, and may have others.
macro_rules! variants {
    ($name:ty: $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $type:ty),* })?),*) => {{
        type Enum = $name;
        $(let _ = || Enum::$variant $(($(crate::any::<$item>()),*))? $({ $($field: crate::any::<$type>()),* })?;)*
    }};
}

/// The enum has exactly these variants, so a match needs no other arm.
macro_rules! exactly {
    ($name:ty: $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $type:ty),* })?),*) => {{
        variants!($name: $($variant $(($($item),*))? $({ $($field: $type),* })?),*);
        type Enum = $name;
        let _ = |value: Enum| match value { $(Enum::$variant { .. } => {})* };
    }};
}

/// The type has these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),*) => {{
        fn require<T: $($bound +)*>() {}
        require::<$type>();
    }};
}

/// The asynchronous function has this signature.
macro_rules! awaited {
    ($($function:ident)::+ ($($argument:ident: $type:ty),* $(,)?) -> $output:ty) => {
        let _ = async |$($argument: $type),*| -> $output { $($function)::+($($argument),*).await };
    };
}

fn any<T>() -> T {
    unreachable!("the items are only compiled")
}

#[cfg(feature = "cli")]
mod command_line;
mod program;
#[cfg(feature = "cli")]
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/support/mod.rs"]
mod support;

#[expect(dead_code, clippy::type_complexity)]
mod items {
    mod checker;
    mod coordinator;
    mod geometry;
    mod library;
    mod proto;
    mod service;
    mod solver;
    mod worker;
}
