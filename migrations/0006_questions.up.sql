-- classes[i] is the class, from 1, of the state first_state + i - 1. A run whose states are all
-- classes of their own has no pages. They hold only while the run's outcome has classes.
CREATE TABLE store.class_pages (
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    first_state bigint NOT NULL CHECK (first_state >= 1),
    classes integer[] NOT NULL,
    PRIMARY KEY (run_id, first_state)
);

CREATE OR REPLACE VIEW public.runs AS
SELECT r.id AS run_id, r.source, b.name AS batch, r.tags, r.status, r.verdict,
    CASE WHEN m.kind <> 'constrained' OR (r.outcome @> '{"infeasible": true}') IS NOT TRUE THEN r.objective END AS objective, r.count,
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
    CASE WHEN r.outcome ? 'classes' THEN r.outcome @> '{"classes_may_split": true}' END AS classes_may_split
FROM store.runs r
LEFT JOIN store.models m ON m.id = r.model_id
LEFT JOIN store.batches b ON b.id = r.batch_id;

COMMENT ON COLUMN public.runs.objective IS 'The best objective found, exact and in the file''s terms; NULL before the first, and if no state kept the constraints.';
COMMENT ON COLUMN public.runs.count IS 'The number of states listed.';
COMMENT ON COLUMN public.runs.infeasible IS 'The best states break a clause or constraint that must hold; NULL unless finished.';
COMMENT ON COLUMN public.runs.kind IS 'quadratic, polynomial, constrained, maxcut, clique, independent, cnf or wcnf.';
COMMENT ON COLUMN public.runs.rule IS 'guarded, paper, sequential or ordered.';
COMMENT ON COLUMN public.runs.classes IS 'The listed states that differ by more than a symmetry of the model; NULL unless the whole answer is listed.';
COMMENT ON COLUMN public.runs.classes_may_split IS 'The search for symmetries was cut short, so there may be fewer classes.';
COMMENT ON VIEW public.levels IS 'One row each time a run found a better objective and started again.';
COMMENT ON COLUMN public.ground_states.objective IS 'The run''s objective, or one that --tolerance or --lowest allows.';
COMMENT ON COLUMN public.decisions.reason IS 'checkpoint, effort, objective, bias, unseen, closure, cross-check, engine, proof or limit.';

CREATE VIEW public.state_classes AS
SELECT r.id AS run_id, c.state, c.class
FROM store.runs r CROSS JOIN LATERAL (
    SELECT p.first_state + u.place - 1 AS state, u.class::bigint
    FROM store.class_pages p, unnest(p.classes) WITH ORDINALITY u (class, place)
    WHERE p.run_id = r.id AND (r.outcome -> 'classes')::bigint < r.count
    UNION ALL
    SELECT l.first_state + class - 1, class
    FROM store.levels l, generate_series(1, r.count) class
    WHERE l.run_id = r.id AND l.number = r.level AND (r.outcome -> 'classes')::bigint = r.count) c;

COMMENT ON VIEW public.state_classes IS 'One row per ground state of a run that has classes.';
COMMENT ON COLUMN public.state_classes.run_id IS 'The run.';
COMMENT ON COLUMN public.state_classes.state IS 'The state, as in ground_states.';
COMMENT ON COLUMN public.state_classes.class IS 'From 1 within the run. A symmetry of the model maps the states of one class onto each other.';

CREATE VIEW public.classes AS
SELECT DISTINCT ON (c.run_id, c.class) c.run_id, c.class, count(*) OVER (PARTITION BY c.run_id, c.class) AS size, c.state, s.bits, s.objective
FROM public.state_classes c
CROSS JOIN LATERAL (SELECT bits, objective FROM store.states WHERE run_id = c.run_id AND number = c.state OFFSET 0) s
ORDER BY c.run_id, c.class, s.bits;

COMMENT ON VIEW public.classes IS 'One row per class of ground states that are alike by symmetry, with one state that stands for it.';
COMMENT ON COLUMN public.classes.run_id IS 'The run.';
COMMENT ON COLUMN public.classes.class IS 'As in state_classes.';
COMMENT ON COLUMN public.classes.size IS 'The number of its states.';
COMMENT ON COLUMN public.classes.state IS 'The one whose bits sort first, as in ground_states.';
COMMENT ON COLUMN public.classes.bits IS 'That state''s bits.';
COMMENT ON COLUMN public.classes.objective IS 'That state''s objective.';

CREATE VIEW public.spectrum AS
SELECT r.id AS run_id, o.objective, o.count
FROM store.runs r CROSS JOIN LATERAL (
    SELECT (line -> 'objective')::numeric AS objective, CASE WHEN length(line ->> 'count') <= 131072 THEN (line ->> 'count')::numeric END AS count
    FROM jsonb_array_elements(r.outcome -> 'spectrum') line
    UNION ALL
    SELECT s.objective, count(*) FROM store.states s
    WHERE s.run_id = r.id AND s.level = r.level AND (r.outcome ? 'spectrum') IS NOT TRUE GROUP BY s.objective) o
WHERE r.settings ?| '{lowest,tolerance}';

COMMENT ON VIEW public.spectrum IS 'One row per objective in the answer of a run with --lowest or --tolerance.';
COMMENT ON COLUMN public.spectrum.run_id IS 'The run.';
COMMENT ON COLUMN public.spectrum.objective IS 'Exact, and in the file''s terms.';
COMMENT ON COLUMN public.spectrum.count IS 'Its states: the number that a proof gave, or else those listed.';
