//! The part of the migration to format 2 that SQL cannot do.

use prost::Message;
use segre_proto::v1;
use segre_solver::Range;
use sqlx::{QueryBuilder, SqliteConnection};

use crate::store::columns::ROWS_AT_ONCE;
use crate::store::start_key::start_key;

/// Gives the rows of format 1 their keys. A range that cannot be read keeps the empty key, for `verify` to find.
pub(crate) async fn fill_in_start_keys(connection: &mut SqliteConnection) -> sqlx::Result<()> {
    let mut after = i64::MIN;
    loop {
        let page = sqlx::query_as("SELECT id, paths FROM subproblems WHERE id > ? ORDER BY id LIMIT ?");
        let page: Vec<(i64, Vec<u8>)> =
            page.bind(after).bind(ROWS_AT_ONCE as i64).fetch_all(&mut *connection).await?;
        let Some(&(last, _)) = page.last() else { return Ok(()) };
        let mut update = QueryBuilder::new("UPDATE subproblems SET start_key = column2 FROM (");
        update.push_values(&page, |mut values, (id, paths)| {
            let range = Range::from(v1::Range::decode(&paths[..]).unwrap_or_default());
            values.push_bind(id).push_bind(start_key(&range.start));
        });
        update.push(") WHERE id = column1").build().execute(&mut *connection).await?;
        after = last;
    }
}
