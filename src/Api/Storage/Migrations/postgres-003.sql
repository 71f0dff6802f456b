ALTER TABLE jobs
  ADD COLUMN priority integer NOT NULL DEFAULT 0, -- workers take the highest first
  ADD COLUMN sliced_at bigint; -- when a node began the job's head start, which it has while still queued
CREATE INDEX jobs_in_line ON jobs (priority DESC, number) WHERE status = 'Queued';
