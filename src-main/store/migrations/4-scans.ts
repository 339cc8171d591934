export const SCANS = `
  CREATE TABLE scans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    status TEXT NOT NULL,
    owner TEXT,
    stop_requested INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL,
    finished_at TEXT,
    deleted_at TEXT,
    progress TEXT,
    provenance TEXT,
    result TEXT,
    error TEXT,
    request TEXT NOT NULL,
    prompt_tokens TEXT NOT NULL
  ) STRICT;

  -- One JSON list of [id, text, probability, seen], the likeliest first. It is written once and read whole,
  -- which takes a fraction of the time of a row for each token.
  CREATE TABLE scan_tokens (
    scan INTEGER PRIMARY KEY REFERENCES scans ON DELETE CASCADE,
    tokens TEXT NOT NULL
  ) STRICT;
  `;
