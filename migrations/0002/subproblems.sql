-- Format 2: subproblems can be read in path order, and finished neighbours are merged.

-- The tree of the size that the range lies in. 0 is the whole size.
ALTER TABLE subproblems ADD COLUMN piece INTEGER NOT NULL DEFAULT 0;
-- The start of the range, in bytes that sort as paths do. The migration fills it in after this script.
ALTER TABLE subproblems ADD COLUMN start_key BLOB NOT NULL DEFAULT x'';
-- How many subproblems were merged into this row. The counts in `sizes` are sums of these.
ALTER TABLE subproblems ADD COLUMN parts INTEGER NOT NULL DEFAULT 1;
-- The core seconds that a finished range took. For rows of format 1, their share by nodes of the size's time.
ALTER TABLE subproblems ADD COLUMN seconds REAL NOT NULL DEFAULT 0;

UPDATE subproblems
SET seconds = nodes * coalesce((SELECT sizes.seconds / sizes.nodes FROM sizes WHERE sizes.id = size), 0);

CREATE INDEX subproblems_in_order ON subproblems (size, piece, start_key);
