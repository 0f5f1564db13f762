DROP VIEW store.variables, store.hits, store.live_workers;
DROP TABLE store.parcels, store.workers, store.decisions, store.hit_pages, store.read_batches, store.states,
    store.levels, store.runs, store.submissions, store.batches, store.label_pages, store.models,
    store.blob_chunks, store.blobs, store.installation;
DROP FUNCTION store.check_states, store.delete_states;
DROP TYPE store.origin;
