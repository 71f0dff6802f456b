-- Times are milliseconds since 1970 by the database's clock. Users' text is inside JSON, where a NUL is harmless.
CREATE TABLE jobs (
  number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, -- the order of arrival
  id text NOT NULL UNIQUE,
  status text NOT NULL,
  attempt integer NOT NULL DEFAULT 0, -- counts starts; only the latest start may write
  crashes integer NOT NULL DEFAULT 0, -- starts that vanished without a clean stop
  created_at bigint NOT NULL,
  started_at bigint,
  finished_at bigint,
  alive_at bigint NOT NULL, -- the last heartbeat, or while queued the last dispatch
  dispatched_attempt integer NOT NULL DEFAULT -1, -- equals attempt once Hangfire has been told of the next start
  idempotency_key text,
  fingerprint bytea, -- SHA-256 of the request, kept with an idempotency key
  summary text NOT NULL, -- JSON: what is known at submit
  ending text, -- JSON: how the job ended
  best text, -- JSON: the latest snapshot
  policy_version integer NOT NULL DEFAULT 0 -- the sequence of the snapshot with which the policy was last written
);
CREATE INDEX jobs_by_status ON jobs (status, number);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

CREATE TABLE request_parts (
  job text NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  position integer NOT NULL,
  field text NOT NULL,
  file_name text,
  content bytea NOT NULL,
  PRIMARY KEY (job, position)
);

CREATE TABLE snapshots (
  job text NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  sequence integer NOT NULL,
  figures text NOT NULL,
  PRIMARY KEY (job, sequence)
);

CREATE TABLE policies (
  job text PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
  content bytea NOT NULL
);
