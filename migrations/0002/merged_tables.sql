-- Format 2: what each job covers, and the counts of merged tables.

-- What follows from a job's group and sizes, kept so that a status need not compute any orbits.
-- A job from format 1 has no row here until a coordinator takes it up.
CREATE TABLE coverage (
    job INTEGER PRIMARY KEY REFERENCES jobs,
    -- A hash of the orbit partition: equal for jobs that differ only in their sizes.
    orbit_partition BLOB NOT NULL,
    -- A JSON list of the sizes that are feasible for the group but not in the job, above half the space too.
    other_sizes TEXT NOT NULL
) STRICT;

-- How many classes of the catalogue have a stabiliser of each order.
CREATE TABLE catalogue_counts (
    q INTEGER NOT NULL,
    k INTEGER NOT NULL,
    n INTEGER NOT NULL,
    h1 INTEGER NOT NULL,
    h2 INTEGER NOT NULL,
    stabiliser TEXT NOT NULL,
    classes INTEGER NOT NULL,
    PRIMARY KEY (q, k, n, h1, h2, stabiliser)
) STRICT, WITHOUT ROWID;

-- The same for the classes that the jobs of a survey have found, each counted once.
CREATE TABLE survey_counts (
    survey INTEGER NOT NULL REFERENCES surveys,
    n INTEGER NOT NULL,
    h1 INTEGER NOT NULL,
    h2 INTEGER NOT NULL,
    stabiliser TEXT NOT NULL,
    classes INTEGER NOT NULL,
    PRIMARY KEY (survey, n, h1, h2, stabiliser)
) STRICT, WITHOUT ROWID;

INSERT INTO catalogue_counts
SELECT q, k, n, h1, h2, stabiliser, count(*) FROM classes GROUP BY q, k, n, h1, h2, stabiliser;

-- A damaged list of jobs must not keep the file from opening: `verify` is there to name it.
INSERT INTO survey_counts
SELECT surveys.id, classes.n, classes.h1, classes.h2, stabiliser, count(*)
FROM surveys CROSS JOIN classes ON (classes.q, classes.k) = (surveys.q, surveys.k)
WHERE EXISTS (
    SELECT 1 FROM solutions CROSS JOIN sizes ON sizes.id = size
    WHERE class = classes.id
        AND job IN (SELECT value FROM json_each(iif(json_valid(surveys.jobs), surveys.jobs, '[]')))
)
GROUP BY 1, 2, 3, 4, 5;
