"""A planner's files, read into an Instance. The book's page on file formats states the rules.

    grids/    bytes to cells              guesses the encoding and the separator
    tables/   cells to tables             guesses where each starts and ends
    guess/    tables and options to a Plan, with all the vocabulary and heuristics
    build/    a Plan to an Instance       never guesses
    review    warnings about the values   changes nothing

Start at `reading`, which runs the stages, and at `plan`. What a stage has to say is data
(`messages`), which `wording` puts as flags or as arguments.
"""
