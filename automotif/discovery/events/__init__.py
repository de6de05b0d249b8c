"""Discovery in logs and text, where a finding is a chain of events with a range for each gap.

Two searches run the loop of `discovery/loop.py`. `order.py` asks what happens in an order that chance would
not give. `contrast.py` asks what tells the input from a control.

    log         the sequences as flat arrays, with an index of where each event occurs
    pattern     a chain of events and gaps, and the cost of choosing it
    matching    its disjoint occurrences
    growth      seeds: a beam search that adds one event at a time
    refining    hill climbing over events and gaps
    chance      the Bayes factor against shuffled sequences
    expectation the sites that those would have
    supports    for a contrast: how many sequences have each longer pattern
    reporting   runs a search, and makes a `finding` of each pattern

An event is a token or a character. docs/logs.md describes the method for users.
"""
