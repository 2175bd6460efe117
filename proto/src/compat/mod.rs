//! All that exists only for earlier releases: their coordinators, and programs that compute with the messages.

mod find;
mod overview;
mod progress;
