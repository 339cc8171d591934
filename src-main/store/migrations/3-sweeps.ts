export const SWEEPS = `
  CREATE TABLE sweeps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    digest TEXT NOT NULL UNIQUE,
    created_at TEXT NOT NULL,
    deleted_at TEXT,
    -- All that a list needs, ahead of what may be long.
    outline TEXT NOT NULL,
    model_hashes TEXT NOT NULL,
    file TEXT NOT NULL
  ) STRICT;

  -- A cell has a row once it has an audit, or an error that kept it from having one.
  CREATE TABLE sweep_cells (
    sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
    position INTEGER NOT NULL,
    audit INTEGER REFERENCES audits ON DELETE CASCADE,
    error TEXT,
    PRIMARY KEY (sweep, position)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX sweep_cells_by_audit ON sweep_cells (audit);

  -- The processes at work on a sweep, each by its lease.
  CREATE TABLE sweep_runs (
    owner TEXT PRIMARY KEY,
    sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
    shard TEXT NOT NULL,
    stop_requested INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  -- A cell finds an audit that has answered it already by its seed.
  CREATE INDEX requests_by_seed ON requests (request ->> 'seed');
  `;
