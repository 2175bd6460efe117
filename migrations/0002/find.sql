-- Format 2: finding a set for each row of a space, when no group is given.
-- Whether a row exists, is impossible or is open follows from these tables, the catalogue and the jobs on each reading.
-- A set of rows is a blob, in which the row at position i is bit i mod 8 of byte i div 8.

CREATE TABLE finds (
    id INTEGER PRIMARY KEY,
    q INTEGER NOT NULL,
    k INTEGER NOT NULL,
    -- The latest request's seed, as a signed number.
    seed INTEGER NOT NULL,
    -- The errands so far. Each has its own random numbers, so a later run draws other groups.
    errands INTEGER NOT NULL DEFAULT 0,
    groups_tried INTEGER NOT NULL DEFAULT 0,
    seconds REAL NOT NULL DEFAULT 0,
    seconds_left REAL NOT NULL,
    UNIQUE (q, k)
) STRICT;

-- Every row that was ever asked for.
CREATE TABLE find_rows (
    find INTEGER NOT NULL REFERENCES finds,
    position INTEGER NOT NULL,
    n INTEGER NOT NULL,
    h1 INTEGER NOT NULL,
    h2 INTEGER NOT NULL,
    -- The classes that are wanted now.
    wanted INTEGER NOT NULL,
    -- A proof from the parameters alone that there is no set.
    obstruction TEXT,
    -- The groups that have this row in `empty_rows`.
    groups_without INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (find, position),
    UNIQUE (find, n, h1, h2)
) STRICT, WITHOUT ROWID;

-- Every group that was drawn, once for each fingerprint.
CREATE TABLE find_groups (
    id INTEGER PRIMARY KEY,
    find INTEGER NOT NULL REFERENCES finds,
    fingerprint INTEGER NOT NULL,
    family TEXT NOT NULL,
    generators BLOB NOT NULL, -- PackedGroup
    orbits INTEGER NOT NULL,
    -- Its trials since it was last given new rows.
    effort INTEGER NOT NULL DEFAULT 0,
    -- The queue in which it waits for its next trial, and its place there. NULL if it needs none.
    lane INTEGER,
    rank INTEGER NOT NULL DEFAULT 0,
    -- The rows that it was tried for, and those for which an exhaustive search has shown that it keeps no set.
    tried_rows BLOB NOT NULL DEFAULT x'',
    empty_rows BLOB NOT NULL DEFAULT x'',
    UNIQUE (find, fingerprint)
) STRICT;

CREATE INDEX waiting_groups ON find_groups (find, lane, rank) WHERE lane IS NOT NULL;

-- The classes that a find has put into the catalogue.
CREATE TABLE find_sets (
    class INTEGER PRIMARY KEY REFERENCES classes,
    find INTEGER NOT NULL REFERENCES finds,
    -- For people: how it was found.
    origin TEXT NOT NULL,
    -- The set as it was found, in the bits of `classes.form`, and a group that keeps it.
    points BLOB NOT NULL,
    generators BLOB NOT NULL, -- PackedGroup
    -- Generators of its whole stabiliser, from which further groups are drawn.
    stabiliser_generators BLOB NOT NULL -- PackedGroup
) STRICT;
