-- Postgres cannot take a value out of an enum, so store.origin keeps 'span'.
DROP VIEW public.decisions;
ALTER TABLE store.decisions DROP total, DROP misses;
CREATE VIEW public.decisions AS
SELECT run_id, number AS decision, level, m AS checkpoint, deadline, samples, distinct_states, reads, action, reason,
    nullif(next_deadline, 0) AS next_deadline
FROM store.decisions;
