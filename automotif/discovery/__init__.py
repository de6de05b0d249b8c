"""De novo discovery of motifs in DNA, RNA and protein, by seeding and expectation maximisation (EM).

Logs and text share only the main loop with this, and have the package `events/`.

The model of a motif is a gapped position weight matrix (PWM), and one measure compares all models: their
Bayes factor against a Markov background. `loop.py` runs rounds of four steps, and `molecules.py` has those
steps.

    prepare   dataset          the sequences as flat arrays
              masking          hides low complexity, constant_regions and copies
              background       the Markov model
    1. seed   kmer_tables      counts k-mers and spaced dyads
              seeds            picks the most enriched
              starting_points  makes PWMs of those, and of the sequences as they are aligned
    2. refine screening        gives more EM steps to ever fewer PWMs
              em               alternates e_step (which runs scanning, then posteriors) and m_step
              model_search     tries what EM cannot: strands, symmetry, spacers, and extra_block
    3. judge  significance     turns a Bayes factor into an E-value
              site_calling     turns posterior probabilities into a list of sites
    4. erase  artefacts        tells a motif from a piece of a repeat, or of coding DNA
              splitting        takes a blend apart, with a mixture
              erasing          hides the sites of a motif from later rounds
    then      runs             a run of a short unit, which only its position or a control can show
    report    family           aligns the sites, and names their letter_classes
              describing       makes a `Finding` of them, with finding, consensus, location and logo
              resemblance      names it after known motifs

The model is in `pwm.py` and `positions.py`, its priors in `priors.py` and `dirichlet.py`, and shared formulas
in `matrix.py`.

These words have one meaning throughout:

    letters     the size of the alphabet: `BASES`, or 20 for protein
    place       an index into the flat arrays; a position counts from the start of a sequence
    column      a column of the motif, which is a row of its matrix
    surprisal   minus the log probability of a symbol under the background
    nats        the unit of every score and cost, since logarithms are natural

docs/discover.md describes the method for users, and has the measurements that a change must keep.
"""
