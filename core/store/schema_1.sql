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

-- A scenario's parts are its own copies, and never change.
CREATE TABLE scenarios (
    id TEXT PRIMARY KEY,
    study_id TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    notes TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('draft', 'proposed', 'approved')),
    revision INTEGER NOT NULL,
    created TEXT NOT NULL,
    deleted TEXT
);

CREATE TABLE scenario_parts (
    scenario_id TEXT NOT NULL REFERENCES scenarios (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (scenario_id, name)
);

-- A change of status is recorded as a comment that has one.
CREATE TABLE comments (
    id INTEGER PRIMARY KEY,
    scenario_id TEXT NOT NULL REFERENCES scenarios (id) ON DELETE CASCADE,
    author TEXT NOT NULL,
    created TEXT NOT NULL,
    text TEXT NOT NULL,
    status TEXT
);

CREATE TABLE preferences (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
