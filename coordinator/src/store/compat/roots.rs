//! The part of the migration to format 3 that SQL cannot do.

use segre_geometry::Parameters;
use segre_solver::Piece;
use sha2::{Digest, Sha256};
use sqlx::SqliteConnection;

/// Writes the roots that the script has made for sizes that were one tree. Their plans are on all orbits.
pub(crate) async fn fill_in_roots(connection: &mut SqliteConnection) -> sqlx::Result<()> {
    let query =
        "SELECT root, n, h1, h2, plan FROM sizes JOIN piece_plans ON piece = root WHERE NOT is_counted_twice";
    let roots: Vec<(i64, u32, u32, u32, Vec<u8>)> = sqlx::query_as(query).fetch_all(&mut *connection).await?;
    for (root, n, h1, h2, plan) in roots {
        // The bytes of a piece list its decided orbits, so they do not depend on how many are open.
        let row = Parameters { n, h1, h2 };
        let update = "UPDATE pieces SET decisions = ?2 WHERE id = ?1; UPDATE piece_plans SET decisions = ?3, digest = ?4 WHERE piece = ?1";
        let update = sqlx::query(update).bind(root).bind(Piece::whole(row, 0).to_bytes());
        let update = update.bind(Piece::planned_whole(row, 0).to_bytes()).bind(Sha256::digest(plan).to_vec());
        update.execute(&mut *connection).await?;
    }
    Ok(())
}
