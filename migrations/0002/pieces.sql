-- Format 2: a size may be searched in pieces. Weights are exact fractions, as text: `a` or `a/b`.

-- Each piece has subproblems that tile its tree. Until it is planned that is one subproblem, the whole range, which
-- stands for examining it. The row in `plans` of a size in pieces holds only the parameters.
CREATE TABLE pieces (
    id INTEGER PRIMARY KEY,
    size INTEGER NOT NULL REFERENCES sizes,
    -- Equal for equivalent pieces, which are stored once.
    key BLOB NOT NULL,
    -- The decisions, as solver/src/pieces/piece.rs writes them.
    decisions BLOB NOT NULL,
    -- A piece is 'searched' if the worker that planned it searched it at once. That plan is not kept.
    fate TEXT NOT NULL DEFAULT 'open' CHECK (fate IN ('open', 'split', 'planned', 'searched')),
    -- How it was split, as solver/src/pieces/rule.rs writes it.
    rule BLOB,
    -- What the solutions in its finished subproblems count for.
    weight TEXT NOT NULL DEFAULT '0',
    UNIQUE (size, key)
) STRICT;

CREATE TABLE piece_plans (
    piece INTEGER PRIMARY KEY REFERENCES pieces,
    -- A hash of the decisions and the plan, by which workers know a tree that they have made ready.
    digest BLOB NOT NULL,
    estimate BLOB NOT NULL, -- Estimate; its marks are dropped when the tree is finished
    plan BLOB NOT NULL -- Plan
) STRICT;

-- Each set of the child counts so many times for the parent.
CREATE TABLE splits (
    parent INTEGER NOT NULL REFERENCES pieces,
    child INTEGER NOT NULL REFERENCES pieces,
    times TEXT NOT NULL,
    PRIMARY KEY (parent, child)
) STRICT, WITHOUT ROWID;

-- The piece of which nothing is decided. NULL if the size is one tree.
ALTER TABLE sizes ADD COLUMN whole_piece INTEGER;
-- The number of sets by the weights of the pieces, once no subproblem is open. The size is complete only if it is `sets`.
ALTER TABLE sizes ADD COLUMN weighed TEXT;
-- About the most time for planning one piece.
ALTER TABLE sizes ADD COLUMN planning_seconds REAL NOT NULL DEFAULT 0;
-- The open pieces and the trees whose cost nothing bounds. While there are any, the time left is unknown.
ALTER TABLE sizes ADD COLUMN unknowns INTEGER NOT NULL DEFAULT 0;
