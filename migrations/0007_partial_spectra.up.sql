CREATE OR REPLACE VIEW public.runs AS
SELECT r.id AS run_id, r.source, b.name AS batch, r.tags, r.status, r.verdict,
    CASE WHEN m.kind IN ('cnf', 'wcnf') OR (r.outcome @> '{"infeasible": true}') IS NOT TRUE THEN r.objective END AS objective, r.count,
    CASE WHEN r.status = 'finished' THEN r.outcome @> '{"infeasible": true}' END AS infeasible,
    r.model_id, r.format, m.kind, m.vartype, m.maximize, m.variables,
    r.settings ->> 'rule' AS rule, (r.settings -> 'epsilon')::double precision AS epsilon,
    (r.settings -> 'seed')::bigint AS seed, r.settings ->> 'sampler' AS sampler, r.settings,
    r.priority, nullif(r.max_reads, 0) AS max_reads, nullif(r.max_seconds, 0) AS max_seconds,
    r.level, r.checkpoint, r.deadline, r.reads, r.samples, r.sampler_seconds, r.pruned, r.error,
    r.created_at, r.started_at, r.ended_at,
    r.sampler_kind, r.sampler_version AS engine_version,
    CASE WHEN r.total IS NULL THEN r.count WHEN length(r.total) <= 131072 THEN r.total::numeric END AS total,
    (r.verdict = 'proved' OR r.outcome @> '{"total_exact": true}' AND r.proof IS NULL) IS TRUE AS total_exact,
    (r.outcome -> 'classes')::bigint AS classes,
    CASE WHEN r.outcome ? 'classes' THEN r.outcome @> '{"classes_may_split": true}' END AS classes_may_split,
    r.settings ?| '{lowest,tolerance}' AND (
        (r.verdict IN ('proved', 'likely') OR r.outcome @> '{"total_exact": true}' AND r.proof IS NULL)
        AND (r.outcome ? 'spectrum' OR coalesce(r.total, r.count::text) = r.count::text)) IS NOT TRUE AS spectrum_partial
FROM store.runs r
LEFT JOIN store.models m ON m.id = r.model_id
LEFT JOIN store.batches b ON b.id = r.batch_id;

COMMENT ON COLUMN public.runs.spectrum_partial IS 'The run has a spectrum that may lack states of the answer: it is unfinished or in doubt, or has only its listed states.';

CREATE OR REPLACE VIEW public.spectrum AS
SELECT r.id AS run_id, o.objective, o.count, (SELECT spectrum_partial FROM public.runs WHERE run_id = r.id) AS partial
FROM store.runs r CROSS JOIN LATERAL (
    SELECT (line -> 'objective')::numeric AS objective, CASE WHEN length(line ->> 'count') <= 131072 THEN (line ->> 'count')::numeric END AS count
    FROM jsonb_array_elements(r.outcome -> 'spectrum') line
    UNION ALL
    SELECT s.objective, count(*) FROM store.states s
    WHERE s.run_id = r.id AND s.level = r.level AND (r.outcome ? 'spectrum') IS NOT TRUE GROUP BY s.objective) o
WHERE r.settings ?| '{lowest,tolerance}';

COMMENT ON COLUMN public.spectrum.partial IS 'As spectrum_partial in runs: the count is then a lower bound, and objectives may be missing.';
