//! Reading a database of an older format, which a reader must leave as it is.
//!
//! All queries are written for the present format, so they read a private copy that has been migrated. A large
//! database is nearly all classes and solutions, and those two tables are the same in every format. So they are not
//! copied: the original is attached, for reading only, and SQLite looks there for a table that the copy lacks.
//! Rows are only ever added to the two, so all that the copy refers to is there, even while an earlier release writes.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use sqlx::{AssertSqlSafe, SqliteConnection};

/// Lets a connection to the copy see the classes and solutions of the original.
pub(crate) async fn attach(connection: &mut SqliteConnection, original: &Path) -> sqlx::Result<()> {
    let escaped: String = original.as_os_str().as_bytes().iter().map(|byte| format!("%{byte:02x}")).collect();
    let attach = sqlx::query("ATTACH ? AS original").bind(format!("file:{escaped}?mode=ro"));
    attach.execute(connection).await.map(drop)
}

/// Fills an empty file with all the other tables of the original, and returns their format. The connection must have
/// foreign keys off, since rows of the copy refer to classes.
pub(crate) async fn copy_small_tables(
    connection: &mut SqliteConnection,
    original: &Path,
) -> sqlx::Result<usize> {
    attach(connection, original).await?;
    sqlx::raw_sql("PRAGMA main.synchronous = OFF; BEGIN").execute(&mut *connection).await?;
    let schema = sqlx::query_as(
        "SELECT type = 'table', name, sql FROM original.sqlite_schema
         WHERE type IN ('table', 'index') AND name NOT GLOB 'sqlite_*' AND tbl_name NOT IN ('classes', 'solutions')
         ORDER BY type = 'index'",
    );
    let schema: Vec<(bool, String, String)> = schema.fetch_all(&mut *connection).await?;
    for (is_table, name, definition) in schema {
        sqlx::raw_sql(AssertSqlSafe(definition)).execute(&mut *connection).await?;
        if is_table {
            let name = name.replace('"', "\"\"");
            let fill = format!(r#"INSERT INTO main."{name}" SELECT * FROM original."{name}""#);
            sqlx::raw_sql(AssertSqlSafe(fill)).execute(&mut *connection).await?;
        }
    }
    let format: u32 = sqlx::query_scalar("PRAGMA original.user_version").fetch_one(&mut *connection).await?;
    sqlx::raw_sql("COMMIT").execute(connection).await?;
    Ok(format as usize)
}
