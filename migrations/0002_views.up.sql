-- The public interface. A later migration may add columns at the end of a view, and nothing else.
--
-- The planner takes a run that is newer than its statistics for a tiny one, and would join its rows
-- in quadratic time. So the views look a state or a page up by subquery, once per row.

CREATE VIEW public.runs AS
SELECT r.id AS run_id, r.source, b.name AS batch, r.tags, r.status, r.verdict, r.objective, r.count,
    CASE WHEN r.status <> 'finished' THEN NULL
        ELSE m.kind IN ('cnf', 'wcnf') AND r.outcome @> '{"infeasible": true}' END AS infeasible,
    r.model_id, r.format, m.kind, m.vartype, m.maximize, m.variables,
    r.settings ->> 'rule' AS rule, (r.settings -> 'epsilon')::double precision AS epsilon,
    (r.settings -> 'seed')::bigint AS seed, r.settings ->> 'sampler' AS sampler, r.settings,
    r.priority, nullif(r.max_reads, 0) AS max_reads, nullif(r.max_seconds, 0) AS max_seconds,
    r.level, r.checkpoint, r.deadline, r.reads, r.samples, r.sampler_seconds, r.pruned, r.error,
    r.created_at, r.started_at, r.ended_at
FROM store.runs r
LEFT JOIN store.models m ON m.id = r.model_id
LEFT JOIN store.batches b ON b.id = r.batch_id;

COMMENT ON VIEW public.runs IS 'One row per run.';
COMMENT ON COLUMN public.runs.run_id IS 'The number that enqueue printed.';
COMMENT ON COLUMN public.runs.source IS 'The name of the model''s file.';
COMMENT ON COLUMN public.runs.batch IS 'The name given with --batch, or NULL.';
COMMENT ON COLUMN public.runs.tags IS 'The tags given with --tag.';
COMMENT ON COLUMN public.runs.status IS 'queued, running, finished, failed or cancelled.';
COMMENT ON COLUMN public.runs.verdict IS 'proved, likely, suspect or truncated; NULL unless finished.';
COMMENT ON COLUMN public.runs.objective IS 'The best objective found, exact and in the file''s terms; NULL before the first.';
COMMENT ON COLUMN public.runs.count IS 'The number of states known at that objective.';
COMMENT ON COLUMN public.runs.infeasible IS 'The best states break a clause that must hold; NULL unless finished.';
COMMENT ON COLUMN public.runs.model_id IS 'The same for runs of the same model, whatever its file was called.';
COMMENT ON COLUMN public.runs.format IS 'How the file was read, as --format spells it.';
COMMENT ON COLUMN public.runs.kind IS 'quadratic, maxcut, clique, independent, cnf or wcnf.';
COMMENT ON COLUMN public.runs.vartype IS 'spin or binary.';
COMMENT ON COLUMN public.runs.maximize IS 'A higher objective is better.';
COMMENT ON COLUMN public.runs.variables IS 'The number of variables.';
COMMENT ON COLUMN public.runs.rule IS 'guarded, paper or sequential.';
COMMENT ON COLUMN public.runs.epsilon IS 'The tolerated probability of missing a state.';
COMMENT ON COLUMN public.runs.seed IS 'With the model and the settings, it decides the whole run.';
COMMENT ON COLUMN public.runs.sampler IS 'The sampler that was asked for.';
COMMENT ON COLUMN public.runs.settings IS 'All settings, under the names that they have in a run object.';
COMMENT ON COLUMN public.runs.priority IS 'Higher goes first.';
COMMENT ON COLUMN public.runs.max_reads IS 'The budget of reads, or NULL.';
COMMENT ON COLUMN public.runs.max_seconds IS 'The budget of sampler_seconds, or NULL.';
COMMENT ON COLUMN public.runs.level IS 'The current level; 0 before the first.';
COMMENT ON COLUMN public.runs.checkpoint IS 'The current checkpoint, m.';
COMMENT ON COLUMN public.runs.deadline IS 'The number of samples at which the rule decides next, or last decided.';
COMMENT ON COLUMN public.runs.reads IS 'The reads of the whole run.';
COMMENT ON COLUMN public.runs.samples IS 'The samples of the current level.';
COMMENT ON COLUMN public.runs.sampler_seconds IS 'Time in the sampler, summed over threads.';
COMMENT ON COLUMN public.runs.pruned IS 'Its rows in reads and samples were deleted on request.';
COMMENT ON COLUMN public.runs.error IS 'The latest error, or NULL.';
COMMENT ON COLUMN public.runs.created_at IS 'When it was queued.';
COMMENT ON COLUMN public.runs.started_at IS 'When a worker first took it.';
COMMENT ON COLUMN public.runs.ended_at IS 'When it finished, failed or was cancelled.';

CREATE VIEW public.levels AS
SELECT run_id, number AS level, objective, origin::text, first_read FROM store.levels;

COMMENT ON VIEW public.levels IS 'One row each time a run found a better objective.';
COMMENT ON COLUMN public.levels.run_id IS 'The run.';
COMMENT ON COLUMN public.levels.level IS 'From 1; the last is the best.';
COMMENT ON COLUMN public.levels.objective IS 'Exact, and in the file''s terms.';
COMMENT ON COLUMN public.levels.origin IS 'What found it: pilot, sampling, cross-check or closure.';
COMMENT ON COLUMN public.levels.first_read IS 'The read that opened it; for closure, the last read before.';

CREATE VIEW public.states AS
SELECT s.run_id, s.number AS state, s.level, s.bits, s.objective,
    coalesce((
        SELECT p.counts[s.number - p.first_state + 1] FROM store.hit_pages p
        WHERE p.run_id = s.run_id AND p.level = s.level AND p.first_state = s.number - (s.number - l.first_state) % 128), 0) AS hits,
    s.origin::text, s.first_read
FROM store.states s LEFT JOIN store.levels l ON l.run_id = s.run_id AND l.number = s.level;

COMMENT ON VIEW public.states IS 'One row per distinct state of any level, also of those that a run has left.';
COMMENT ON COLUMN public.states.run_id IS 'The run.';
COMMENT ON COLUMN public.states.state IS 'From 1 within the run, in order of discovery.';
COMMENT ON COLUMN public.states.level IS 'The level it belongs to.';
COMMENT ON COLUMN public.states.bits IS 'One bit per variable, in order of position; 1 is spin +1, true or chosen.';
COMMENT ON COLUMN public.states.objective IS 'Exact, and in the file''s terms.';
COMMENT ON COLUMN public.states.hits IS 'How many samples were this state. It may lag until the level ends.';
COMMENT ON COLUMN public.states.origin IS 'What found it first: pilot, sampling, cross-check or closure.';
COMMENT ON COLUMN public.states.first_read IS 'The read that first gave it; for closure, the last read before.';

CREATE VIEW public.ground_states AS
SELECT s.run_id, s.state, s.bits, s.objective, s.hits, s.origin, s.first_read
FROM store.runs r JOIN public.states s ON s.run_id = r.id AND s.level = r.level;

COMMENT ON VIEW public.ground_states IS 'One row per state of a run''s best level: its answer, as sure as runs.verdict says.';
COMMENT ON COLUMN public.ground_states.run_id IS 'The run.';
COMMENT ON COLUMN public.ground_states.state IS 'Its number within the run, which rises in order of discovery.';
COMMENT ON COLUMN public.ground_states.bits IS 'One bit per variable, in order of position; 1 is spin +1, true or chosen.';
COMMENT ON COLUMN public.ground_states.objective IS 'The run''s objective, or one within its --tolerance.';
COMMENT ON COLUMN public.ground_states.hits IS 'How many samples were this state. It may lag until the run finishes.';
COMMENT ON COLUMN public.ground_states.origin IS 'What found it first: pilot, sampling, cross-check or closure.';
COMMENT ON COLUMN public.ground_states.first_read IS 'The read that first gave it; for closure, the last read before.';

CREATE VIEW public.variables AS
SELECT r.id AS run_id, v.position, v.label, v.label_json
FROM store.runs r JOIN store.variables v ON v.model_id = r.model_id;

COMMENT ON VIEW public.variables IS 'One row per variable of a run''s model.';
COMMENT ON COLUMN public.variables.run_id IS 'The run.';
COMMENT ON COLUMN public.variables.position IS 'Its place in bits, from 1.';
COMMENT ON COLUMN public.variables.label IS 'Its name or index in the file, as text.';
COMMENT ON COLUMN public.variables.label_json IS 'The label as JSON text, which tells 0 from "0".';

CREATE VIEW public.state_values AS
SELECT s.run_id, s.number AS state, v.position, v.label, v.label_json, get_bit(s.bits, v.position - 1) AS bit,
    CASE m.vartype WHEN 'spin' THEN 2 * get_bit(s.bits, v.position - 1) - 1 ELSE get_bit(s.bits, v.position - 1) END AS value
FROM store.runs r
JOIN store.models m ON m.id = r.model_id
JOIN store.states s ON s.run_id = r.id AND s.level = r.level
JOIN store.variables v ON v.model_id = r.model_id;

COMMENT ON VIEW public.state_values IS 'One row per variable of each ground state.';
COMMENT ON COLUMN public.state_values.run_id IS 'The run.';
COMMENT ON COLUMN public.state_values.state IS 'The state, as in ground_states.';
COMMENT ON COLUMN public.state_values.position IS 'The variable''s place in bits, from 1.';
COMMENT ON COLUMN public.state_values.label IS 'Its name or index in the file, as text.';
COMMENT ON COLUMN public.state_values.label_json IS 'The label as JSON text, which tells 0 from "0".';
COMMENT ON COLUMN public.state_values.bit IS '0 or 1.';
COMMENT ON COLUMN public.state_values.value IS '-1 or 1 for a spin, and the bit otherwise.';

-- OFFSET 0 has each batch unpacked once, not once per read. As jsonb, the objectives stay
-- exact and are indexed in constant time.
CREATE VIEW public.reads AS
SELECT b.run_id, b.first_read + c.place - 1 AS read, once.read_batch, once.purpose,
    CASE WHEN c.code > 0 THEN c.code::bigint END AS state,
    CASE WHEN c.code > 0 THEN (SELECT objective FROM store.states s WHERE s.run_id = b.run_id AND s.number = c.code)
        ELSE (once.objectives -> (-c.code - 1))::numeric END AS objective
FROM store.read_batches b,
    LATERAL (
        SELECT (b.job -> 'batch')::bigint AS read_batch, b.job ->> 'purpose' AS purpose, b.codes, to_jsonb(b.objectives) AS objectives
        OFFSET 0) once,
    unnest(once.codes) WITH ORDINALITY c (code, place);

COMMENT ON VIEW public.reads IS 'One row per read, which is the result of one anneal.';
COMMENT ON COLUMN public.reads.run_id IS 'The run.';
COMMENT ON COLUMN public.reads.read IS 'From 1 within the run, in the order in which the rule saw them.';
COMMENT ON COLUMN public.reads.read_batch IS 'The batch of reads that it was drawn in, from 1.';
COMMENT ON COLUMN public.reads.purpose IS 'pilot, sampling or cross-check. Only reads for sampling can be samples.';
COMMENT ON COLUMN public.reads.state IS 'Its state if it is a sample, and NULL otherwise.';
COMMENT ON COLUMN public.reads.objective IS 'Exact, and in the file''s terms.';

CREATE VIEW public.samples AS
SELECT b.run_id, s.level,
    row_number() OVER (PARTITION BY b.run_id, s.level ORDER BY b.first_read + c.place) AS sample,
    b.first_read + c.place - 1 AS read, c.code::bigint AS state, s.bits, s.objective
FROM store.read_batches b
CROSS JOIN unnest(b.codes) WITH ORDINALITY c (code, place)
CROSS JOIN LATERAL (SELECT level, bits, objective FROM store.states WHERE run_id = b.run_id AND number = c.code OFFSET 0) s
WHERE c.code > 0;

COMMENT ON VIEW public.samples IS 'One row per sample, which is a read at the best objective known at the time.';
COMMENT ON COLUMN public.samples.run_id IS 'The run.';
COMMENT ON COLUMN public.samples.level IS 'The level it counts for.';
COMMENT ON COLUMN public.samples.sample IS 'From 1 within the level: the time that deadlines are measured in.';
COMMENT ON COLUMN public.samples.read IS 'Its number among the run''s reads.';
COMMENT ON COLUMN public.samples.state IS 'Its state, as in states.';
COMMENT ON COLUMN public.samples.bits IS 'That state''s bits.';
COMMENT ON COLUMN public.samples.objective IS 'That state''s objective.';

CREATE VIEW public.decisions AS
SELECT run_id, number AS decision, level, m AS checkpoint, deadline, samples, distinct_states, reads, action, reason,
    nullif(next_deadline, 0) AS next_deadline
FROM store.decisions;

COMMENT ON VIEW public.decisions IS 'One row per decision of the rule at a checkpoint.';
COMMENT ON COLUMN public.decisions.run_id IS 'The run.';
COMMENT ON COLUMN public.decisions.decision IS 'From 1 within the run.';
COMMENT ON COLUMN public.decisions.level IS 'The level it was made on.';
COMMENT ON COLUMN public.decisions.checkpoint IS 'm: the rule goes on if it has this many states by the deadline.';
COMMENT ON COLUMN public.decisions.deadline IS 'The deadline in force, in samples.';
COMMENT ON COLUMN public.decisions.samples IS 'The samples of the level so far.';
COMMENT ON COLUMN public.decisions.distinct_states IS 'The different states among them.';
COMMENT ON COLUMN public.decisions.reads IS 'The reads of the whole run so far.';
COMMENT ON COLUMN public.decisions.action IS 'continue, extend, stop or truncate.';
COMMENT ON COLUMN public.decisions.reason IS 'checkpoint, effort, bias, unseen, closure, cross-check or limit.';
COMMENT ON COLUMN public.decisions.next_deadline IS 'The deadline from then on; NULL once the rule has ended.';

CREATE FUNCTION public.hamming(a bit varying, b bit varying) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN bit_count(a # b);

COMMENT ON FUNCTION public.hamming IS 'The number of variables in which two states of equal length differ.';

CREATE FUNCTION public.magnetisation(bits bit varying) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (2 * bit_count(bits) - length(bits))::double precision / nullif(length(bits), 0);

COMMENT ON FUNCTION public.magnetisation IS 'The mean spin, from -1 to 1, with 0 read as -1. NULL for a state of no variables.';
