//! All that exists only for earlier releases.

mod find;
pub(crate) mod old_workers;
mod status;

impl crate::PieceId {
    /// Stands for the root of a size in [`Database::subproblem_page`](crate::Database::subproblem_page).
    #[deprecated(since = "0.1.2", note = "use `StoredSize::root`")]
    pub const WHOLE: Self = Self(0);
}
