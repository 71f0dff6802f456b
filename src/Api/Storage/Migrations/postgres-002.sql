-- What sites are made of: maps, lists of closures, and checkpoints of all that was observed. A record never changes. Once its
-- site has moved on it is retired, and once no job pins it either it is erased.
CREATE TABLE site_records (
  id text PRIMARY KEY,
  bytes bigint NOT NULL, -- its size, and once retired that of its log too
  retired_at bigint,
  content bytea NOT NULL
);
CREATE INDEX site_records_by_retirement ON site_records (retired_at) WHERE retired_at IS NOT NULL;

-- The batches of observations that came after a checkpoint.
CREATE TABLE site_log (
  checkpoint text NOT NULL REFERENCES site_records (id) ON DELETE CASCADE,
  version bigint NOT NULL, -- the site's, with this batch
  observed_at bigint NOT NULL,
  content bytea NOT NULL,
  PRIMARY KEY (checkpoint, version)
);

CREATE TABLE sites (
  name text PRIMARY KEY,
  version bigint NOT NULL,
  map text NOT NULL, -- this and the next two are ids of site_records
  closures text NOT NULL,
  checkpoint text NOT NULL,
  log_room bigint NOT NULL, -- the bytes that the log may still take before the next checkpoint
  updated_at bigint NOT NULL,
  summary text NOT NULL -- JSON: the map's format, sizes and warnings
);

-- The idempotency keys of a site's latest batches.
CREATE TABLE site_keys (
  site text NOT NULL REFERENCES sites (name) ON DELETE CASCADE,
  idempotency_key text NOT NULL,
  fingerprint bytea NOT NULL,
  version bigint NOT NULL,
  PRIMARY KEY (site, idempotency_key)
);
CREATE INDEX site_keys_by_version ON site_keys (site, version);

-- The records from which a job's version of its site is rebuilt.
CREATE TABLE job_pins (
  job text NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  record text NOT NULL REFERENCES site_records (id),
  PRIMARY KEY (job, record)
);
CREATE INDEX job_pins_by_record ON job_pins (record);
