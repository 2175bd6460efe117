-- Format 3: a find has a state, and owns its jobs by a key.

-- 'running' holds only while the database has a writer. With none, it means 'interrupted'.
ALTER TABLE finds ADD COLUMN state TEXT NOT NULL DEFAULT 'finished'
    CHECK (state IN ('running', 'paused', 'cancelled', 'interrupted', 'finished'));

UPDATE finds SET state = 'running' WHERE seconds_left > 0;

-- The find that says when this job runs. NULL for a user's job.
ALTER TABLE jobs ADD COLUMN find INTEGER REFERENCES finds;

-- Format 2 knew a find's jobs by their label.
UPDATE jobs SET find = (SELECT id FROM finds WHERE (q, k) = (jobs.q, jobs.k)) WHERE label = 'trivial (for find)';
