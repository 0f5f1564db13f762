ALTER TYPE store.origin ADD VALUE IF NOT EXISTS 'span';

-- Both are for the decisions of a run that counts.
ALTER TABLE store.decisions
    ADD total text NOT NULL DEFAULT '' CHECK (total ~ '^[0-9]*$'),
    ADD misses bigint NOT NULL DEFAULT 0 CHECK (misses >= 0);

CREATE OR REPLACE VIEW public.decisions AS
SELECT run_id, number AS decision, level, m AS checkpoint, deadline, samples, distinct_states, reads, action, reason,
    nullif(next_deadline, 0) AS next_deadline,
    CASE WHEN length(total) BETWEEN 1 AND 131072 THEN total::numeric END AS total, CASE WHEN total <> '' THEN misses END AS misses
FROM store.decisions;

COMMENT ON COLUMN public.decisions.checkpoint IS 'm: a list goes on if it has this many states by the deadline; a count renews its span after this many samples.';
COMMENT ON COLUMN public.decisions.total IS 'With --count, the states known to exist by then; otherwise NULL.';
COMMENT ON COLUMN public.decisions.misses IS 'With --count, the samples since the last decision that fell outside the span; otherwise NULL.';
COMMENT ON COLUMN public.levels.origin IS 'What found it: pilot, sampling, cross-check, closure, span or proof.';
COMMENT ON COLUMN public.states.origin IS 'What found it first: pilot, sampling, cross-check, closure, span or proof.';
COMMENT ON COLUMN public.ground_states.origin IS 'What found it first: pilot, sampling, cross-check, closure, span or proof.';
