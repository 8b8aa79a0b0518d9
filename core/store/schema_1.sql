CREATE TABLE studies (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    is_sample INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL,
    updated TEXT NOT NULL,
    deleted TEXT
);

-- A study is a set of named parts: its network, its settings, each uploaded table, each result.
CREATE TABLE parts (
    study_id TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    revision INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (study_id, name)
);

CREATE TABLE preferences (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
