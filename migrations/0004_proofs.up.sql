ALTER TYPE store.origin ADD VALUE IF NOT EXISTS 'proof';

ALTER TABLE store.runs
    ADD until_proved boolean NOT NULL DEFAULT false, -- its proof goes on for as long as max_seconds allows
    ADD proof_share double precision CHECK (proof_share BETWEEN 0 AND 1), -- NULL unless a proof is at work
    -- The states known to exist, if they are more than count. It is text because a numeric has only 131,072 digits.
    ADD total text CHECK (total ~ '^[0-9]+$');

-- What an unfinished proof has found: sets of states, each of one energy in the proof's own units.
CREATE TABLE store.proof_sets (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    energy bigint NOT NULL,
    states bytea NOT NULL
);
CREATE INDEX ON store.proof_sets (run_id, id);

-- The states that runs.total counts, in compact form and in chunks.
CREATE TABLE store.total_sets (
    run_id bigint NOT NULL,
    level integer NOT NULL,
    number integer NOT NULL CHECK (number >= 1),
    data bytea NOT NULL,
    PRIMARY KEY (run_id, number),
    FOREIGN KEY (run_id, level) REFERENCES store.levels ON DELETE CASCADE
);

CREATE OR REPLACE VIEW public.runs AS
SELECT r.id AS run_id, r.source, b.name AS batch, r.tags, r.status, r.verdict, r.objective, r.count,
    CASE WHEN r.status <> 'finished' THEN NULL
        ELSE m.kind IN ('cnf', 'wcnf') AND r.outcome @> '{"infeasible": true}' END AS infeasible,
    r.model_id, r.format, m.kind, m.vartype, m.maximize, m.variables,
    r.settings ->> 'rule' AS rule, (r.settings -> 'epsilon')::double precision AS epsilon,
    (r.settings -> 'seed')::bigint AS seed, r.settings ->> 'sampler' AS sampler, r.settings,
    r.priority, nullif(r.max_reads, 0) AS max_reads, nullif(r.max_seconds, 0) AS max_seconds,
    r.level, r.checkpoint, r.deadline, r.reads, r.samples, r.sampler_seconds, r.pruned, r.error,
    r.created_at, r.started_at, r.ended_at,
    r.sampler_kind, r.sampler_version AS engine_version,
    CASE WHEN r.total IS NULL THEN r.count WHEN length(r.total) <= 131072 THEN r.total::numeric END AS total,
    (r.verdict = 'proved' OR r.outcome @> '{"total_exact": true}' AND r.proof IS NULL) IS TRUE AS total_exact
FROM store.runs r
LEFT JOIN store.models m ON m.id = r.model_id
LEFT JOIN store.batches b ON b.id = r.batch_id;

COMMENT ON COLUMN public.runs.total IS 'The states known to exist at that objective, listed or not; NULL beyond 131,072 digits.';
COMMENT ON COLUMN public.runs.total_exact IS 'A proof says that there are no more.';
COMMENT ON COLUMN public.levels.origin IS 'What found it: pilot, sampling, cross-check, closure or proof.';
COMMENT ON COLUMN public.levels.first_read IS 'The read that opened it; for closure or a proof, the last read before.';
COMMENT ON COLUMN public.states.origin IS 'What found it first: pilot, sampling, cross-check, closure or proof.';
COMMENT ON COLUMN public.states.first_read IS 'The read that first gave it; for closure or a proof, the last read before.';
COMMENT ON COLUMN public.ground_states.origin IS 'What found it first: pilot, sampling, cross-check, closure or proof.';
COMMENT ON COLUMN public.ground_states.first_read IS 'The read that first gave it; for closure or a proof, the last read before.';
