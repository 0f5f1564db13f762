-- The schema "store" is private and may change with any release. Users query the views in "public".
-- The migrator creates the schema, because its own table lives there.

-- The id keeps apart the queues of databases that share one Redis.
CREATE TABLE store.installation (
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    single boolean PRIMARY KEY DEFAULT true CHECK (single)
);
INSERT INTO store.installation DEFAULT VALUES;

-- An encoded model or recording, stored once, in chunks because it can pass the 1 GB limit of a value.
CREATE TABLE store.blobs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    sha256 bytea NOT NULL UNIQUE CHECK (length(sha256) = 32),
    size bigint NOT NULL CHECK (size > 0)
);

CREATE TABLE store.blob_chunks (
    blob_id bigint NOT NULL REFERENCES store.blobs ON DELETE CASCADE,
    number integer NOT NULL CHECK (number >= 1),
    data bytea NOT NULL,
    PRIMARY KEY (blob_id, number)
);
ALTER TABLE store.blob_chunks ALTER data SET STORAGE EXTERNAL;

CREATE TABLE store.models (
    id bigint PRIMARY KEY REFERENCES store.blobs ON DELETE CASCADE,
    kind text NOT NULL,
    vartype text NOT NULL CHECK (vartype IN ('spin', 'binary')),
    maximize boolean NOT NULL,
    variables integer NOT NULL CHECK (variables >= 0),
    couplings integer NOT NULL CHECK (couplings >= 0),
    clauses integer NOT NULL CHECK (clauses >= 0)
);

CREATE TABLE store.label_pages (
    model_id bigint NOT NULL REFERENCES store.models ON DELETE CASCADE,
    first_position integer NOT NULL CHECK (first_position >= 1),
    labels text[] NOT NULL,      -- as a person writes them
    labels_json text[] NOT NULL, -- as JSON, which tells 0 from "0"
    PRIMARY KEY (model_id, first_position),
    CHECK (cardinality(labels) = cardinality(labels_json))
);

-- A position counts from 1, as substring does on a state's bits.
CREATE VIEW store.variables AS
SELECT p.model_id, (p.first_position + v.place - 1)::integer AS position, v.label, v.label_json
FROM store.label_pages p, unnest(p.labels, p.labels_json) WITH ORDINALITY v (label, label_json, place);

-- A user's named batch of runs. Batches of reads are in read_batches.
CREATE TABLE store.batches (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE CHECK (name <> ''),
    created_at timestamptz NOT NULL DEFAULT now()
);

-- An enqueue command that has not ended well yet. Repeating it takes over its runs.
CREATE TABLE store.submissions (
    id integer GENERATED ALWAYS AS IDENTITY (CYCLE) PRIMARY KEY,
    fingerprint bytea NOT NULL,
    run_ids bigint[] NOT NULL
);
CREATE INDEX ON store.submissions (fingerprint);

CREATE TABLE store.runs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,

    -- What was asked.
    model_id bigint NOT NULL REFERENCES store.models,
    recording_id bigint REFERENCES store.blobs,
    settings jsonb NOT NULL,
    sampler_version integer NOT NULL,
    external_sampler text,
    max_reads bigint NOT NULL CHECK (max_reads >= 0),               -- 0 is no limit
    max_seconds double precision NOT NULL CHECK (max_seconds >= 0), -- 0 is no limit
    source text NOT NULL,
    format text NOT NULL,
    warnings jsonb NOT NULL CHECK (jsonb_typeof(warnings) = 'array'), -- the reader's: [{code, text}]
    batch_id bigint REFERENCES store.batches,
    tags text[] NOT NULL,
    priority integer NOT NULL,
    repeat integer NOT NULL CHECK (repeat >= 0),
    fingerprint bytea NOT NULL,

    -- Who works on it.
    status text NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'finished', 'failed', 'cancelled')),
    worker_id integer,
    lease_token bigint,
    lease_until timestamptz,
    not_before timestamptz NOT NULL DEFAULT now(),
    errors integer NOT NULL DEFAULT 0 CHECK (errors >= 0),   -- in a row, with no progress between them
    crashes integer NOT NULL DEFAULT 0 CHECK (crashes >= 0), -- workers lost in a row, likewise
    error text,
    -- Runs that have had less time go first. The tier rises after 3, 15, 63, ... seconds.
    tier integer NOT NULL GENERATED ALWAYS AS (floor(ln(1 + sampler_seconds) / ln(4))) STORED,

    -- Where it stands, as of its last commit.
    commit_token bigint NOT NULL DEFAULT 0,
    cursor json,
    purpose text,
    sampler jsonb,
    level integer NOT NULL DEFAULT 0 CHECK (level >= 0),
    objective numeric,
    count bigint NOT NULL DEFAULT 0 CHECK (count >= 0),
    samples bigint NOT NULL DEFAULT 0 CHECK (samples >= 0),
    reads bigint NOT NULL DEFAULT 0,
    checkpoint bigint NOT NULL DEFAULT 0,
    deadline bigint NOT NULL DEFAULT 0,
    sampler_seconds double precision NOT NULL DEFAULT 0 CHECK (sampler_seconds >= 0),
    seconds_left double precision CHECK (seconds_left >= 0), -- in the sampler; NULL if unknown

    -- How it ended. The verdict is the outcome's, unless an exact audit has changed it.
    verdict text CHECK (verdict IN ('proved', 'likely', 'suspect', 'truncated')),
    outcome jsonb,
    proof jsonb, -- {confirmed, code, text}
    pruned boolean NOT NULL DEFAULT false,

    created_at timestamptz NOT NULL DEFAULT now(),
    started_at timestamptz,
    progressed_at timestamptz,
    ended_at timestamptz,

    CONSTRAINT runs_samples_are_reads CHECK (samples <= reads),
    CONSTRAINT runs_running_is_leased CHECK (
        num_nonnulls(worker_id, lease_token, lease_until) = CASE status WHEN 'running' THEN 3 ELSE 0 END),
    CONSTRAINT runs_finished_has_verdict CHECK (
        num_nonnulls(verdict, outcome) = CASE status WHEN 'finished' THEN 2 ELSE 0 END),
    CONSTRAINT runs_failed_has_error CHECK (status <> 'failed' OR error IS NOT NULL),
    CONSTRAINT runs_ended_has_time CHECK ((status IN ('queued', 'running')) = (ended_at IS NULL)),
    CONSTRAINT runs_proved_has_proof CHECK ((verdict IS NOT DISTINCT FROM 'proved') = (proof @> '{"confirmed": true}' IS TRUE))
) WITH (fillfactor = 70);
CREATE INDEX runs_queued ON store.runs (priority DESC, tier, id) WHERE status = 'queued';
CREATE INDEX runs_running ON store.runs (id) WHERE status = 'running';
CREATE UNIQUE INDEX runs_once_in_batch ON store.runs (batch_id, fingerprint) WHERE batch_id IS NOT NULL;
CREATE INDEX ON store.runs (model_id);
CREATE INDEX ON store.runs (recording_id) WHERE recording_id IS NOT NULL;

CREATE TYPE store.origin AS ENUM ('pilot', 'sampling', 'cross-check', 'closure');

CREATE TABLE store.levels (
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    number integer NOT NULL CHECK (number >= 1),
    objective numeric NOT NULL,
    origin store.origin NOT NULL,
    first_read bigint NOT NULL CHECK (first_read >= 0),
    first_state bigint NOT NULL CHECK (first_state >= 1),
    hits_reads bigint CHECK (hits_reads >= 0), -- the run's reads when hit_pages was last written
    PRIMARY KEY (run_id, number)
);

-- Never updated. The answer of a run is its states of the level runs.level.
CREATE TABLE store.states (
    run_id bigint NOT NULL,
    number bigint NOT NULL CHECK (number >= 1),
    first_read bigint NOT NULL CHECK (first_read >= 0),
    level integer NOT NULL,
    origin store.origin NOT NULL,
    objective numeric NOT NULL,
    bits bit varying NOT NULL,
    PRIMARY KEY (run_id, number)
);
-- Long states go through a hash, because they can pass the size of an index entry.
CREATE UNIQUE INDEX states_distinct ON store.states
    (run_id, level, (CASE WHEN length(bits) <= 256 THEN varbit_send(bits) ELSE sha256(varbit_send(bits)) END));

-- These two triggers do the work of a foreign key to levels. A real one is checked row by row,
-- which nearly doubles the cost of storing a state.
CREATE FUNCTION store.check_states() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (
        SELECT FROM (SELECT DISTINCT run_id, level, length(bits) AS variables FROM added) s
        WHERE s.variables IS DISTINCT FROM (
            SELECT m.variables
            FROM store.levels l JOIN store.runs r ON r.id = l.run_id JOIN store.models m ON m.id = r.model_id
            WHERE l.run_id = s.run_id AND l.number = s.level
            FOR KEY SHARE OF l))
    THEN
        RAISE foreign_key_violation USING MESSAGE = 'a state needs a level of its run, and one bit per variable';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER check_states AFTER INSERT ON store.states REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION store.check_states();

CREATE FUNCTION store.delete_states() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM store.states WHERE run_id = OLD.run_id AND level = OLD.number;
    RETURN NULL;
END $$;
CREATE TRIGGER delete_states AFTER DELETE ON store.levels FOR EACH ROW EXECUTE FUNCTION store.delete_states();

-- counts[i] is the number of samples of the state first_state + i - 1. A level's pages start at
-- its first state and hold 128 counts each. A state past the last count has no stored hit yet.
CREATE TABLE store.hit_pages (
    run_id bigint NOT NULL,
    level integer NOT NULL,
    first_state bigint NOT NULL CHECK (first_state >= 1),
    counts bigint[] NOT NULL CHECK (cardinality(counts) BETWEEN 1 AND 128 AND 0 <= ALL (counts)),
    PRIMARY KEY (run_id, level, first_state),
    FOREIGN KEY (run_id, level) REFERENCES store.levels ON DELETE CASCADE
) WITH (fillfactor = 50);

CREATE VIEW store.hits AS
SELECT p.run_id, p.level, p.first_state + h.place - 1 AS state, h.hits
FROM store.hit_pages p, unnest(p.counts) WITH ORDINALITY h (hits, place);

-- codes[i] describes the read first_read + i - 1. A positive code is a sample, and the number of
-- its state. Any other read has the objective objectives[-code].
CREATE TABLE store.read_batches (
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    first_read bigint NOT NULL CHECK (first_read >= 1),
    work bigint NOT NULL CHECK (work >= 0),
    reads integer NOT NULL,
    job jsonb NOT NULL, -- {batch, purpose, seed, reads, sampler}
    codes integer[] NOT NULL,
    objectives numeric[] NOT NULL,
    PRIMARY KEY (run_id, first_read),
    CHECK (reads = cardinality(codes))
) WITH (toast_tuple_target = 8160);
ALTER TABLE store.read_batches ALTER codes SET STORAGE EXTERNAL, ALTER objectives SET STORAGE EXTERNAL;

CREATE TABLE store.decisions (
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    number integer NOT NULL CHECK (number >= 1),
    level integer NOT NULL,
    m bigint NOT NULL,
    deadline bigint NOT NULL,
    samples bigint NOT NULL,
    distinct_states bigint NOT NULL CHECK (distinct_states >= 0),
    reads bigint NOT NULL,
    action text NOT NULL CHECK (action IN ('continue', 'extend', 'stop', 'truncate')),
    reason text NOT NULL,
    next_deadline bigint NOT NULL, -- 0 when the rule has ended
    PRIMARY KEY (run_id, number),
    CHECK (distinct_states <= samples AND samples <= reads)
);

CREATE TABLE store.workers (
    id integer GENERATED BY DEFAULT AS IDENTITY (CYCLE) PRIMARY KEY,
    host text NOT NULL,
    pid integer NOT NULL,
    version text NOT NULL,
    kernel text NOT NULL,
    sampler_version integer NOT NULL,
    external_samplers text[] NOT NULL,
    run_ids int8multirange NOT NULL, -- the runs it may take: all, unless it lives inside enqueue --wait
    slots integer NOT NULL CHECK (slots >= 1),
    holding integer NOT NULL DEFAULT 0, -- slots that hold a run
    helping integer NOT NULL DEFAULT 0, -- slots that compute batches for another slot's run
    started_at timestamptz NOT NULL DEFAULT now(),
    seen_at timestamptz NOT NULL DEFAULT now(),
    lease_until timestamptz NOT NULL
);

CREATE VIEW store.live_workers AS SELECT * FROM store.workers WHERE lease_until > now();

-- Jobs that the holder of a run offers to other workers. Losing one costs only time.
CREATE UNLOGGED TABLE store.parcels (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id bigint NOT NULL,
    lease_token bigint NOT NULL,
    jobs json NOT NULL,
    claimed boolean NOT NULL DEFAULT false,
    results bytea
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 500);
ALTER TABLE store.parcels ALTER results SET STORAGE EXTERNAL;
CREATE INDEX ON store.parcels (lease_token);
CREATE INDEX ON store.parcels (id) WHERE NOT claimed;
