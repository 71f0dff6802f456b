-- postgres-002.sql describes the tables.
CREATE TABLE site_records (
  id TEXT NOT NULL PRIMARY KEY,
  bytes INTEGER NOT NULL,
  retired_at INTEGER,
  content BLOB NOT NULL
);
CREATE INDEX site_records_by_retirement ON site_records (retired_at) WHERE retired_at IS NOT NULL;

CREATE TABLE site_log (
  checkpoint TEXT NOT NULL REFERENCES site_records (id) ON DELETE CASCADE,
  version INTEGER NOT NULL,
  observed_at INTEGER NOT NULL,
  content BLOB NOT NULL,
  PRIMARY KEY (checkpoint, version)
);

CREATE TABLE sites (
  name TEXT NOT NULL PRIMARY KEY,
  version INTEGER NOT NULL,
  map TEXT NOT NULL,
  closures TEXT NOT NULL,
  checkpoint TEXT NOT NULL,
  log_room INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  summary TEXT NOT NULL
) WITHOUT ROWID;

CREATE TABLE site_keys (
  site TEXT NOT NULL REFERENCES sites (name) ON DELETE CASCADE,
  idempotency_key TEXT NOT NULL,
  fingerprint BLOB NOT NULL,
  version INTEGER NOT NULL,
  PRIMARY KEY (site, idempotency_key)
) WITHOUT ROWID;
CREATE INDEX site_keys_by_version ON site_keys (site, version);

CREATE TABLE job_pins (
  job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  record TEXT NOT NULL REFERENCES site_records (id),
  PRIMARY KEY (job, record)
) WITHOUT ROWID;
CREATE INDEX job_pins_by_record ON job_pins (record);
