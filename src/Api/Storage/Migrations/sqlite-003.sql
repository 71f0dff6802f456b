-- postgres-003.sql describes the columns.
ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN sliced_at INTEGER;
CREATE INDEX jobs_in_line ON jobs (status, priority DESC, number) WHERE status = 'Queued';
