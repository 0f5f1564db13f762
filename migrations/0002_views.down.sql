DROP FUNCTION public.magnetisation, public.hamming;
DROP VIEW public.decisions, public.samples, public.reads, public.state_values, public.variables,
    public.ground_states, public.states, public.levels, public.runs;
