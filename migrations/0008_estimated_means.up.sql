ALTER TABLE store.mean_pages ADD estimated boolean[]; -- null if none is

CREATE OR REPLACE VIEW public.variable_means AS
SELECT r.id AS run_id, v.position, v.label, v.label_json,
    CASE m.vartype WHEN 'spin' THEN 2 * v.share - 1 ELSE v.share END AS mean,
    CASE WHEN NOT (v.estimated AND v.fixed) THEN v.fixed END AS backbone, v.estimated
FROM store.runs r
JOIN store.models m ON m.id = r.model_id
CROSS JOIN LATERAL (
    SELECT (p.first_position + u.place - 1)::integer AS position, u.label, u.label_json, u.share, u.fixed, u.estimated IS TRUE AS estimated
    FROM store.mean_pages p
    JOIN store.label_pages l ON l.model_id = r.model_id AND l.first_position = p.first_position,
        unnest(l.labels, l.labels_json, p.shares, p.fixed, p.estimated) WITH ORDINALITY u (label, label_json, share, fixed, estimated, place)
    WHERE r.total <> r.count::text AND p.run_id = r.id AND p.level = r.level
    UNION ALL
    SELECT u.position, u.label, u.label_json, listed.ones::double precision / r.count, listed.ones IN (0, r.count), false
    FROM store.variables u, LATERAL (
        SELECT sum(get_bit(s.bits, u.position - 1)) AS ones FROM store.states s WHERE s.run_id = r.id AND s.level = r.level) listed
    WHERE (r.total <> r.count::text) IS NOT TRUE AND r.count > 0 AND u.model_id = r.model_id) v;

COMMENT ON COLUMN public.variable_means.backbone IS 'It has one value in all states. This is exact, even where mean is rounded to that value, and null where it is not known.';
COMMENT ON COLUMN public.variable_means.estimated IS 'The mean is an estimate from uniform draws. Only a variable that others define, in a very large set, has one.';
