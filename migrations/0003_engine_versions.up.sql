-- runs.sampler_version is the engine that last worked on a run, or queued it. A newer one may take over.
ALTER TABLE store.runs
    ADD first_version integer, -- the engine that made the first commit
    ADD sampler_kind text NOT NULL GENERATED ALWAYS AS (CASE
        WHEN recording_id IS NOT NULL THEN 'recorded' WHEN external_sampler IS NOT NULL THEN 'external' ELSE 'built-in' END) STORED;
UPDATE store.runs SET first_version = sampler_version WHERE commit_token <> 0;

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
    r.sampler_kind, r.sampler_version AS engine_version
FROM store.runs r
LEFT JOIN store.models m ON m.id = r.model_id
LEFT JOIN store.batches b ON b.id = r.batch_id;

COMMENT ON COLUMN public.runs.sampler_kind IS 'built-in, external or recorded.';
COMMENT ON COLUMN public.runs.engine_version IS 'The version of the engine that last worked on it, or queued it.';
COMMENT ON COLUMN public.runs.seed IS 'With the model and the settings, it decides the whole run within one engine version.';
COMMENT ON COLUMN public.runs.sampler_seconds IS 'Computing time, summed over threads.';
COMMENT ON COLUMN public.decisions.reason IS 'checkpoint, effort, bias, unseen, closure, cross-check, engine, proof or limit.';
