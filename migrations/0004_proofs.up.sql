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

-- What each variable does over that set, in the pages of store.label_pages.
CREATE TABLE store.mean_pages (
    run_id bigint NOT NULL,
    level integer NOT NULL,
    first_position integer NOT NULL CHECK (first_position >= 1),
    shares double precision[] NOT NULL, -- of the states in which it is set
    fixed boolean[] NOT NULL,
    PRIMARY KEY (run_id, first_position),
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

CREATE VIEW public.variable_means AS
SELECT r.id AS run_id, v.position, v.label, v.label_json,
    CASE m.vartype WHEN 'spin' THEN 2 * v.share - 1 ELSE v.share END AS mean, v.fixed AS backbone
FROM store.runs r
JOIN store.models m ON m.id = r.model_id
CROSS JOIN LATERAL (
    SELECT (p.first_position + u.place - 1)::integer AS position, u.label, u.label_json, u.share, u.fixed
    FROM store.mean_pages p
    JOIN store.label_pages l ON l.model_id = r.model_id AND l.first_position = p.first_position,
        unnest(l.labels, l.labels_json, p.shares, p.fixed) WITH ORDINALITY u (label, label_json, share, fixed, place)
    WHERE r.total <> r.count::text AND p.run_id = r.id AND p.level = r.level
    UNION ALL
    SELECT u.position, u.label, u.label_json, listed.ones::double precision / r.count, listed.ones IN (0, r.count)
    FROM store.variables u, LATERAL (
        SELECT sum(get_bit(s.bits, u.position - 1)) AS ones FROM store.states s WHERE s.run_id = r.id AND s.level = r.level) listed
    WHERE (r.total <> r.count::text) IS NOT TRUE AND r.count > 0 AND u.model_id = r.model_id) v;

COMMENT ON VIEW public.variable_means IS 'One row per variable of a run that has states, over all that runs.total counts, listed or not.';
COMMENT ON COLUMN public.variable_means.run_id IS 'The run.';
COMMENT ON COLUMN public.variable_means.position IS 'The variable''s place in bits, from 1.';
COMMENT ON COLUMN public.variable_means.label IS 'Its name or index in the file, as text.';
COMMENT ON COLUMN public.variable_means.label_json IS 'The label as JSON text, which tells 0 from "0".';
COMMENT ON COLUMN public.variable_means.mean IS 'Its mean with every state weighted equally: from -1 to 1 for a spin, and from 0 to 1 otherwise.';
COMMENT ON COLUMN public.variable_means.backbone IS 'It has one value in all states. This is exact, even where mean is rounded to that value.';
