DROP VIEW public.variable_means;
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
ALTER TABLE store.mean_pages DROP estimated;
