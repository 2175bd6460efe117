-- Format 1. A column of messages holds the protobuf encoding of the named message of segre.v1.
-- Counts and orders that can pass 64 bits are decimal text.

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY,
    -- A hash of q, k, the orbit partition and the parameter rows.
    identity BLOB NOT NULL UNIQUE,
    q INTEGER NOT NULL,
    k INTEGER NOT NULL,
    label TEXT NOT NULL,
    orbits INTEGER NOT NULL,
    generators BLOB NOT NULL, -- Group
    symmetry BLOB NOT NULL, -- Symmetry
    symmetry_order TEXT NOT NULL,
    -- What was asked of the job. Whether it is complete follows from its subproblems alone.
    mode TEXT NOT NULL CHECK (mode IN ('running', 'paused', 'cancelled', 'stopped')),
    stop_after INTEGER,
    version TEXT NOT NULL
) STRICT;

-- One for each feasible (n, h1, h2) of a job.
CREATE TABLE sizes (
    id INTEGER PRIMARY KEY,
    job INTEGER NOT NULL REFERENCES jobs,
    n INTEGER NOT NULL,
    h1 INTEGER NOT NULL,
    h2 INTEGER NOT NULL,
    sets TEXT NOT NULL DEFAULT '0',
    classes INTEGER NOT NULL DEFAULT 0,
    -- The size is complete when these two are equal.
    subproblems INTEGER NOT NULL DEFAULT 1,
    finished INTEGER NOT NULL DEFAULT 0,
    nodes INTEGER NOT NULL DEFAULT 0,
    seconds REAL NOT NULL DEFAULT 0,
    estimated_seconds REAL NOT NULL,
    -- The estimate's marks, and how many of them lie in finished subproblems.
    marks INTEGER NOT NULL,
    marks_passed INTEGER NOT NULL DEFAULT 0,
    UNIQUE (job, n, h1, h2)
) STRICT;

CREATE TABLE plans (
    size INTEGER PRIMARY KEY REFERENCES sizes,
    plan BLOB NOT NULL, -- Plan
    estimate BLOB NOT NULL -- Estimate
) STRICT;

-- How many classes of a size have a stabiliser of each order.
CREATE TABLE stabilisers (
    size INTEGER NOT NULL REFERENCES sizes,
    stabiliser TEXT NOT NULL,
    classes INTEGER NOT NULL,
    PRIMARY KEY (size, stabiliser)
) STRICT, WITHOUT ROWID;

-- The subproblems of a size tile its tree at all times.
CREATE TABLE subproblems (
    id INTEGER PRIMARY KEY,
    size INTEGER NOT NULL REFERENCES sizes,
    paths BLOB NOT NULL, -- Range
    state TEXT NOT NULL CHECK (state IN ('waiting', 'leased', 'set aside', 'finished')),
    fence INTEGER,
    -- Who holds it, or finished it.
    worker TEXT,
    failures INTEGER NOT NULL DEFAULT 0,
    error TEXT,
    nodes INTEGER NOT NULL DEFAULT 0,
    -- As reported, before any repeats of an orbit of H were discarded.
    solutions INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX open_subproblems ON subproblems (size, state) WHERE state <> 'finished';

-- The catalogue, which all jobs share.
CREATE TABLE classes (
    id INTEGER PRIMARY KEY,
    q INTEGER NOT NULL,
    k INTEGER NOT NULL,
    n INTEGER NOT NULL,
    h1 INTEGER NOT NULL,
    h2 INTEGER NOT NULL,
    -- The id that users see.
    digest BLOB NOT NULL,
    stabiliser TEXT NOT NULL,
    -- The canonical form: point ω^i is bit i mod 8 of byte i div 8.
    form BLOB NOT NULL,
    UNIQUE (q, k, n, h1, h2, digest)
) STRICT;

-- One invariant set for each orbit of H.
CREATE TABLE solutions (
    class INTEGER NOT NULL REFERENCES classes,
    size INTEGER NOT NULL REFERENCES sizes,
    orbit_key BLOB NOT NULL,
    -- Orbit i is bit i mod 8 of byte i div 8. Orbits are numbered by their least points.
    orbits BLOB NOT NULL,
    orbit_length TEXT NOT NULL,
    PRIMARY KEY (class, size, orbit_key)
) STRICT, WITHOUT ROWID;

-- The jobs of all subgroups of one prime order.
CREATE TABLE surveys (
    id INTEGER PRIMARY KEY,
    q INTEGER NOT NULL,
    k INTEGER NOT NULL,
    prime INTEGER NOT NULL,
    jobs TEXT NOT NULL, -- a JSON list of ids
    not_searched TEXT NOT NULL, -- a JSON list of descriptions
    UNIQUE (q, k, prime, jobs)
) STRICT;
