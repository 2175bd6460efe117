//! Reading a database of an older format, which a reader must leave as it is.
//!
//! All queries are written for the present format, so they read a private copy that has been migrated. A large
//! database is nearly all classes and solutions, and those two tables are the same in every format. So they are not
//! copied: the original is attached, for reading only, and SQLite looks there for a table that the copy lacks.
//! Rows are only ever added to the two, so all that the copy refers to is there, even while an earlier release writes.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

use crate::store::file;

/// For the copy, whose rows may refer to classes that it does not hold.
pub(crate) fn options(copy: &Path) -> SqliteConnectOptions {
    file::options(copy).foreign_keys(false)
}

/// Lets a connection to the copy see the classes and solutions of the original.
pub(crate) async fn attach(connection: &mut SqliteConnection, original: &Path) -> sqlx::Result<()> {
    let escaped: String = original.as_os_str().as_bytes().iter().map(|byte| format!("%{byte:02x}")).collect();
    let attach = sqlx::query("ATTACH ? AS original").bind(format!("file:{escaped}?mode=ro"));
    attach.execute(connection).await.map(drop)
}

/// Fills an empty file with all the other tables of the original, in the present format.
pub(crate) async fn copy_small_tables(original: &Path, copy: &Path) -> sqlx::Result<()> {
    let mut connection = options(copy).connect().await?;
    attach(&mut connection, original).await?;
    sqlx::raw_sql("PRAGMA main.synchronous = OFF; BEGIN").execute(&mut connection).await?;
    let schema = sqlx::query_as(
        "SELECT type = 'table', name, sql FROM original.sqlite_schema
         WHERE type IN ('table', 'index') AND name NOT GLOB 'sqlite_*' AND tbl_name NOT IN ('classes', 'solutions')
         ORDER BY type = 'index'",
    );
    let schema: Vec<(bool, String, String)> = schema.fetch_all(&mut connection).await?;
    for (is_table, name, definition) in schema {
        sqlx::raw_sql(AssertSqlSafe(definition)).execute(&mut connection).await?;
        if is_table {
            let name = name.replace('"', "\"\"");
            let fill = format!(r#"INSERT INTO main."{name}" SELECT * FROM original."{name}""#);
            sqlx::raw_sql(AssertSqlSafe(fill)).execute(&mut connection).await?;
        }
    }
    let format: u32 = sqlx::query_scalar("PRAGMA original.user_version").fetch_one(&mut connection).await?;
    // The original is let go before the migration, so that its writer waits no longer than it must.
    sqlx::raw_sql("COMMIT; BEGIN").execute(&mut connection).await?;
    file::migrate(&mut connection, format as usize).await?;
    sqlx::raw_sql("COMMIT").execute(&mut connection).await?;
    connection.close().await
}
