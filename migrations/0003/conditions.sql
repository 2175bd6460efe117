-- Format 3: a job may ask for any weights, and for repeated columns.
--
-- The h1 and h2 of such a job's sizes are the least and the greatest intersection numbers that it allows. Those of a class
-- are its own least and greatest. A form or a solution with repeats has a bit for every point or orbit, and then the
-- multiplicity of each member in two bytes, the low one first.

-- As in `distance=10 multiplicity=any`. Empty for projective two-weight codes. A survey has those of its jobs.
ALTER TABLE jobs ADD COLUMN conditions TEXT NOT NULL DEFAULT '';

-- 1 if the root was split into lifts. Each other piece of the size then has solutions of its own beside its children.
-- Once it is split its `decisions` are dropped, unless it is the root's child.
ALTER TABLE sizes ADD COLUMN is_lifted INTEGER NOT NULL DEFAULT 0;
