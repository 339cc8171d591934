export const AUDITS = `
  -- All that a list needs, so that searching and sorting never read a request or a result.
  CREATE TABLE audits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    revision INTEGER NOT NULL DEFAULT 0,
    status TEXT NOT NULL,
    owner TEXT,
    stop_requested INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL,
    finished_at TEXT,
    deleted_at TEXT,
    model TEXT NOT NULL,
    kind TEXT NOT NULL,
    title TEXT,
    headline TEXT,
    progress TEXT,
    digest TEXT NOT NULL,
    notes TEXT,
    error TEXT
  ) STRICT;
  CREATE INDEX audits_by_revision ON audits (revision);
  CREATE INDEX audits_by_owner ON audits (owner) WHERE owner IS NOT NULL;
  CREATE INDEX audits_by_model ON audits (deleted_at, model);

  -- What a search looks through, in lower case: that of the request, and that which can be edited.
  CREATE TABLE search_texts (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    asked TEXT NOT NULL,
    written TEXT NOT NULL
  ) STRICT;

  CREATE TABLE requests (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    request TEXT NOT NULL,
    subject TEXT NOT NULL
  ) STRICT;

  CREATE TABLE results (
    audit INTEGER PRIMARY KEY REFERENCES audits ON DELETE CASCADE,
    provenance TEXT,
    result TEXT
  ) STRICT;

  CREATE TABLE trace_points (
    audit INTEGER NOT NULL REFERENCES audits ON DELETE CASCADE,
    series TEXT NOT NULL,
    position INTEGER NOT NULL,
    point TEXT NOT NULL,
    PRIMARY KEY (audit, series, position)
  ) STRICT, WITHOUT ROWID;

  -- Counts the changes to audits, so that any process can ask what is new.
  CREATE TABLE clock (revision INTEGER NOT NULL) STRICT;
  INSERT INTO clock VALUES (0);

  CREATE TABLE preferences (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  `;
