-- Format 3: every size is its root piece, and a stored plan says which decisions it was made for.

-- Masses are exact fractions, as text: `a` or `a/b`. That of a piece is what the solutions of its finished subproblems
-- count for. That of a size is carried up through the splits once no subproblem is open, and must then equal `sets`.
ALTER TABLE pieces RENAME COLUMN weight TO mass;
ALTER TABLE sizes RENAME COLUMN weighed TO mass;
ALTER TABLE sizes RENAME COLUMN whole_piece TO root;

-- 0 if some solutions came with no mass, as those of a size that was one tree did in earlier releases.
ALTER TABLE sizes ADD COLUMN is_counted_twice INTEGER NOT NULL DEFAULT 1;
-- The pieces so far, those of them that are no longer 'open', and the part of `seconds` that went to examining those.
ALTER TABLE sizes ADD COLUMN pieces_made INTEGER NOT NULL DEFAULT 1;
ALTER TABLE sizes ADD COLUMN pieces_examined INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sizes ADD COLUMN examining_seconds REAL NOT NULL DEFAULT 0;

-- The piece after propagation, whose open orbits the plan numbers, as solver/src/pieces/piece.rs writes it. Format 2 did
-- not keep that. Its plans get the piece as it was before, from which the solver finds the decisions again.
ALTER TABLE piece_plans ADD COLUMN decisions BLOB NOT NULL DEFAULT x'';
UPDATE piece_plans SET decisions = (SELECT decisions FROM pieces WHERE id = piece);

-- A size that was one tree gets a root with that plan. The migration fills in the empty bytes after this script.
-- A size's marks are now always milliseconds of estimated work.
INSERT INTO pieces (size, key, decisions, fate) SELECT id, x'', x'', 'planned' FROM sizes WHERE root IS NULL;
UPDATE sizes SET
    root = (SELECT id FROM pieces WHERE size = sizes.id AND key = x''),
    is_counted_twice = 0,
    marks = CAST(max(1, min(1000 * estimated_seconds, 1e12)) AS INTEGER),
    marks_passed = CAST(max(1, min(1000 * estimated_seconds, 1e12)) * marks_passed / max(1, marks) AS INTEGER)
WHERE root IS NULL;
INSERT INTO piece_plans (piece, digest, estimate, plan)
    SELECT root, x'', estimate, plan FROM sizes JOIN plans ON size = id WHERE NOT is_counted_twice;
UPDATE subproblems SET piece = (SELECT root FROM sizes WHERE id = size) WHERE piece = 0 AND size IN (SELECT id FROM sizes);
DROP TABLE plans;

-- Nothing is known of a size whose root is still to be examined.
UPDATE sizes SET estimated_seconds = 0, marks = 0, unknowns = 1 WHERE (SELECT fate FROM pieces WHERE id = root) = 'open';
UPDATE sizes SET
    pieces_made = (SELECT count(*) FROM pieces WHERE size = sizes.id),
    pieces_examined = (SELECT count(*) FROM pieces WHERE size = sizes.id AND fate <> 'open'),
    examining_seconds = (SELECT total(seconds) FROM subproblems WHERE size = sizes.id AND nodes = 0);
