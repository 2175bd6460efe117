-- Format 3: a database knows its writer, so that two writers cannot mix their work even where locks fail.

-- One row. A writer puts its own token here when it starts, and commits nothing once it finds another.
CREATE TABLE writer (
    token INTEGER NOT NULL,
    -- For people: the writer's process and machine.
    name TEXT NOT NULL
) STRICT;

INSERT INTO writer VALUES (0, 'nobody');
