export const KEEPING = `
  -- An audit's identity on every machine, where its id holds in this history alone.
  ALTER TABLE audits ADD COLUMN uid TEXT NOT NULL DEFAULT '';
  UPDATE audits SET uid = lower(hex(randomblob(16)));
  CREATE UNIQUE INDEX audits_by_uid ON audits (uid);

  ALTER TABLE requests ADD COLUMN resumptions TEXT NOT NULL DEFAULT '[]';
  `;
