-- Times are milliseconds since 1970. postgres-001.sql describes the columns.
CREATE TABLE jobs (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  status TEXT NOT NULL,
  attempt INTEGER NOT NULL DEFAULT 0,
  crashes INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL,
  started_at INTEGER,
  finished_at INTEGER,
  alive_at INTEGER NOT NULL,
  idempotency_key TEXT,
  fingerprint BLOB,
  summary TEXT NOT NULL,
  ending TEXT,
  best TEXT,
  policy_version INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX jobs_by_status ON jobs (status, number);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

CREATE TABLE request_parts (
  job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  position INTEGER NOT NULL,
  field TEXT NOT NULL,
  file_name TEXT,
  content BLOB NOT NULL,
  PRIMARY KEY (job, position)
);

CREATE TABLE snapshots (
  job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  figures TEXT NOT NULL,
  PRIMARY KEY (job, sequence)
);

CREATE TABLE policies (
  job TEXT NOT NULL PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
  content BLOB NOT NULL
);
